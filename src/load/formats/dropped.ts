import { REGISTRY_RELATIVE, underChe, type ArchiveFacts } from '../../model/archives.ts';
import { groupBy } from '../../util/collections.ts';
import { archiveFileName } from '../../model/extensions.ts';
import { Fault } from '../../model/fault.ts';
import {
  pluginKey,
  releaseId,
  splitExtensionId,
  type PluginName,
  type ReleaseName,
} from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import { wholeFile, type Problems } from '../../model/problem.ts';
import type { Entry, Overlay } from '../../model/registry.ts';
import { compareVersions } from '../../model/versions.ts';
import { deriveEntry } from '../entry-from-archives.ts';
import type { LoadContext } from '../entry.ts';

interface Dropped {
  readonly path: string;
  readonly source: string;
  readonly facts: ArchiveFacts;
}

/** What the registry already says about a plug-in. */
export interface Known {
  /** The one spelling of a plug-in's id. The first call for a plug-in decides. */
  spell(plugin: PluginName): PluginName;
  /** The file that already defines this release. */
  fileOf(release: ReleaseName): string | undefined;
  overlayOf(plugin: PluginName): Overlay | undefined;
}

/** Makes entries of the archives that no entry names. Builds of one version become one release. */
export async function loadDropped(
  { folder, locks, localArchives }: LoadContext,
  archivePaths: readonly string[],
  known: Known,
): Promise<Entry[]> {
  const dropped: Dropped[] = [];
  for (const path of archivePaths) {
    const source = folder.find(path)?.source;
    if (source === undefined || localArchives.wasRead(source)) continue;
    const facts = await localArchives.read(source);
    if (facts instanceof Fault) folder.problems.error(wholeFile(path), facts);
    else dropped.push({ path, source, facts });
  }

  // Oldest first, so that a new version never respells the paths that workspaces use.
  dropped.sort((a, b) => compareVersions(a.facts.extension.version, b.facts.extension.version));
  const idOf = ({ facts: { extension } }: Dropped) => ({
    ...known.spell(splitExtensionId(extension.id)),
    version: extension.version,
  });
  const releases = groupBy(dropped, (it) => releaseId(idOf(it)).toLowerCase());

  return [...releases.values()].flatMap((members) => {
    const id = idOf(members[0]);
    const written = known.fileOf(id);
    if (written !== undefined) {
      for (const { path } of members) {
        folder.problems.warning(wholeFile(path), {
          code: 'ignored-file',
          message: `This archive is not published, because ${written} already defines ${releaseId(id)}.`,
          fix: 'Name it under "extensions" in that entry, or delete one of the two.',
        });
      }
      return [];
    }
    return deriveEntry({
      id,
      builds: onePerPlatform(members, folder.problems).map((it) => toArchive(it, id)),
      at: wholeFile(members[0].path),
      overlay: known.overlayOf(id),
      lock: locks.get(pluginKey(id)),
    });
  });
}

function onePerPlatform(members: readonly Dropped[], problems: Problems): Dropped[] {
  const byPlatform = groupBy(members, ({ facts }) => facts.extension.platform);
  return [...byPlatform.values()].map(([first, ...others]) => {
    const { id, version } = first.facts.extension;
    for (const { path, facts } of others) {
      const isCopy = facts.sha256 === first.facts.sha256;
      problems.add(isCopy ? 'warning' : 'error', wholeFile(path), {
        code: 'duplicate-entry',
        message: `${first.path} is also ${id} ${version}, with ${isCopy ? 'the same' : 'other'} bytes.`,
        fix: 'Delete one of the two.',
      });
    }
    return first;
  });
}

/** The published form of a dropped archive. It is renamed by id and version, as its own name could be anything. */
function toArchive({ source, facts }: Dropped, id: ReleaseName) {
  const name = archiveFileName({ ...facts.extension, id: `${id.publisher}.${id.name}` });
  const file = { source, path: paths.cheRelease(id) + name };
  return { url: REGISTRY_RELATIVE + underChe(file), file, facts };
}
