import { attempt, Fault } from '../model/fault.ts';
import { EXTENSION_ID } from '../model/ids.ts';
import { buildFor, CHE_PLATFORM, UNIVERSAL } from '../model/platforms.ts';
import { quote } from '../util/text.ts';
import { compareVersions, isPreReleaseAtSource, stabilityOf } from '../model/versions.ts';
import { coolsUntil } from '../decide/selection.ts';
import { ANY_RELEASE, type FileMetadata } from './sources/source.ts';
import type { Run } from './task.ts';

/** The build that `vscode:extension/<id>` stands for: the entry's version, else the newest stable. */
export async function findById(
  { sources, settings, now }: Run,
  id: string,
  version: string,
  passOver: (version: string, fault: Fault) => void,
): Promise<FileMetadata> {
  if (!EXTENSION_ID.test(id)) {
    throw new Fault({
      code: 'invalid-id',
      message: `${quote(id)} is not an id.`,
      fix: 'Write publisher.name.',
    });
  }
  let newest: FileMetadata | undefined;
  const query = { ...ANY_RELEASE, named: [version] };
  for await (const offer of sources.offersOf({ kind: 'openvsx', address: id }, query)) {
    if ('remark' in offer) continue;
    const { version: offered = '', preRelease, builds } = offer;
    const build =
      builds.find(({ platform }) => platform === UNIVERSAL) ??
      buildFor(CHE_PLATFORM, builds, (it) => it.platform);
    if (build && offered === version) return build.details();
    if (build && !newest && !isPreReleaseAtSource(offered, preRelease)) {
      const metadata = await attempt(() => build.details());
      if (metadata instanceof Fault) {
        if (metadata.code !== 'dead-link') throw metadata;
        passOver(offered, metadata);
      } else if (!metadata.preRelease && !coolsUntil(metadata.published, settings.cooldown, now)) {
        if (metadata.absence) passOver(offered, metadata.absence);
        else newest = metadata;
      }
    }
    const isPast = stabilityOf(version) === 'channel' || compareVersions(offered, version) < 0;
    if (newest && isPast) break;
  }
  if (newest) return newest;
  throw new Fault({
    code: 'no-release',
    message: 'Open VSX has no stable release of it that Che can run.',
    fix: 'Write the address of a .vsix file in its place.',
  });
}
