import { Fault } from '../model/fault.ts';
import { EXTENSION_ID } from '../model/ids.ts';
import { buildFor, CHE_PLATFORM, UNIVERSAL } from '../model/platforms.ts';
import { quote } from '../model/text.ts';
import { compareVersions, stabilityOf } from '../model/versions.ts';
import type { Details } from './sources/source.ts';
import type { Run } from './task.ts';

/** The build that `vscode:extension/<id>` stands for: the entry's version, else the newest stable. */
export async function findById(
  { sources, settings, now }: Run,
  id: string,
  version: string,
): Promise<Details> {
  if (!EXTENSION_ID.test(id)) {
    throw new Fault({
      code: 'invalid-id',
      message: `${quote(id)} is not an id.`,
      fix: 'Write publisher.name.',
    });
  }
  let newest: Details | undefined;
  for await (const { version: offered = '', builds } of sources.openvsx.lookUp({ id })) {
    const build =
      builds.find(({ platform }) => platform === UNIVERSAL) ??
      buildFor(CHE_PLATFORM, builds, (it) => it.platform);
    if (build && offered === version) return build.details();
    if (build && !newest && stabilityOf(offered) === 'stable') {
      const details = await build.details();
      const isCooling =
        settings.cooldown > 0 && Date.parse(details.published ?? '') + settings.cooldown > now;
      if (!details.preRelease && !isCooling) newest = details;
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
