// Which plug-ins suit some files, by their manifests. `recommend` and the pages of project types both ask here.
import { extensionsOf, mainArchiveOf } from '../model/archives.ts';
import type { Plugin } from '../model/catalog.ts';
import { extensionKey } from '../model/ids.ts';
import { getOrInsert } from '../util/collections.ts';
import { globMatcher } from '../util/glob.ts';

export interface Activation {
  readonly plugin: Plugin;
  readonly glob: string;
  readonly file: string;
}

/** The plug-ins whose `workspaceContains` matches a file, from the top or from one of `folders`, which end in a slash. */
export function activatedBy(
  plugins: readonly Plugin[],
  files: readonly string[],
  folders: readonly string[] = [],
): Activation[] {
  const found = new Map<string, string | undefined>();
  function firstMatch(glob: string): string | undefined {
    const [anywhere, here] = [globMatcher(`**/${glob}`), globMatcher(glob)];
    return files.find(
      (file) =>
        anywhere(file) &&
        ['', ...folders].some((start) => file.startsWith(start) && here(file.slice(start.length))),
    );
  }
  return plugins.flatMap((plugin) =>
    extensionsOf(plugin.latest)
      .flatMap((extension) => extension.workspaceContains)
      .flatMap((glob) => {
        const file = getOrInsert(found, glob, () => firstMatch(glob.replace(/^\.?\//, '')));
        return file === undefined ? [] : { plugin, glob, file };
      })
      .slice(0, 1),
  );
}

/** What `isNamed` accepts always counts. Of the rest, nothing deprecated does, and one plug-in for each extension. */
export function worthRecommending(
  candidates: readonly Plugin[],
  isNamed: (plugin: Plugin) => boolean,
): Plugin[] {
  const extensionOf = (plugin: Plugin) =>
    mainArchiveOf(plugin.latest)?.facts?.extension.id.toLowerCase() ?? extensionKey(plugin);
  const rank = (plugin: Plugin) =>
    isNamed(plugin) ? 0 : extensionOf(plugin) === extensionKey(plugin) ? 1 : 2;
  const taken = new Set<string>();
  return candidates
    .filter((it) => !it.latest.heldBack && (isNamed(it) || !it.latest.deprecation))
    .sort((a, b) => rank(a) - rank(b))
    .filter((plugin) => {
      const isNew = isNamed(plugin) || !taken.has(extensionOf(plugin));
      if (isNew) for (const { id } of extensionsOf(plugin.latest)) taken.add(id.toLowerCase());
      return isNew;
    });
}
