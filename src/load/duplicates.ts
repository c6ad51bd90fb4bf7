import { pluginId, pluginKey, releaseId } from '../model/ids.ts';
import type { Problems } from '../model/problem.ts';
import type { Entry } from '../model/registry.ts';
import { quote } from '../util/text.ts';

/** Keeps the first entry for each id, and reports the others. */
export function dropDuplicates(entries: readonly Entry[], problems: Problems): Entry[] {
  const byPlugin = new Map<string, Entry>();
  const byRelease = new Map<string, Entry>();

  for (const entry of entries) {
    const { release, idAt } = entry;
    const key = releaseId(release).toLowerCase();
    const sibling = byPlugin.get(pluginKey(release))?.release ?? release;
    const duplicate = byRelease.get(key)?.release;
    const collision = (mine: string, theirs: string, file: string) => {
      problems.error(idAt, {
        code: 'case-collision',
        message: `${quote(mine)} differs only in letter case from ${quote(theirs)} in ${file}.`,
        fix: 'Ids match in any case. Spell both alike if they are one plug-in, or rename one.',
      });
    };

    if (duplicate && treeOf(duplicate.file) !== treeOf(release.file)) {
      // Registries that moved from v1 to v2 kept both trees for a while.
      problems.warning(idAt, {
        code: 'duplicate-entry',
        message: `This entry is ignored, because ${duplicate.file} is also ${releaseId(release)}.`,
        fix: 'Delete this one.',
      });
    } else if (pluginId(sibling) !== pluginId(release)) {
      collision(pluginId(release), pluginId(sibling), sibling.file);
    } else if (duplicate && duplicate.version !== release.version) {
      collision(releaseId(release), releaseId(duplicate), duplicate.file);
    } else if (duplicate) {
      problems.error(idAt, {
        code: 'duplicate-entry',
        message: `${releaseId(release)} is also defined in ${duplicate.file}.`,
        fix: 'Delete one of the two, or give it another version.',
      });
    }
    if (!duplicate) byRelease.set(key, entry);
    if (sibling === release) byPlugin.set(pluginKey(release), entry);
  }
  return [...byRelease.values()];
}

function treeOf(file: string): string | undefined {
  return file.split('/')[0];
}
