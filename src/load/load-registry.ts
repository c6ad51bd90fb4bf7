import { posix } from 'node:path';
import { groupBy } from '../model/collections.ts';
import { wholeFile, type Problems } from '../model/problem.ts';
import type { Entry, Registry } from '../model/registry.ts';
import { loadConfig } from './config.ts';
import { discover } from './discover.ts';
import { dropDuplicates } from './duplicates.ts';
import { loadEntry } from './entry.ts';
import { RegistryFolder } from './folder.ts';
import { loadPin } from './pins.ts';

/** Reads all of a registry folder that can be read, and adds the rest to `problems`. */
export function loadRegistry(path: string, problems: Problems): Registry {
  const folder = new RegistryFolder(path, problems);
  const top = folder.list('', (name) => /^(plugins|v3|pegboard\.ya?ml)$/i.test(name));
  const configPath = folder.pick(top, 'pegboard.yaml');
  const found = discover(folder, top, configPath !== undefined);

  const versionFolders = found.entries.map((entryFolder) => ({
    parent: posix.dirname(entryFolder.listing.path),
    plugin: entryFolder.segments.slice(0, -1).join('/'),
    name: posix.basename(entryFolder.listing.path),
    entry: loadEntry(folder, entryFolder),
  }));
  const byParent = groupBy(versionFolders, ({ parent }) => parent);
  const entries = dropDuplicates(
    versionFolders.flatMap(({ entry }) => entry ?? []),
    problems,
  );
  const unreadable = versionFolders.filter(({ entry }) => !entry);
  const unreadablePaths = unreadable.map(({ parent, name }) => `${parent}/${name}`);
  reportLooseFiles(folder, found.looseFiles, entries, new Set(unreadablePaths));

  return {
    ...loadConfig(folder, configPath),
    entries,
    pins: found.pinFiles.flatMap(
      (pin) => loadPin(folder, pin, byParent.get(posix.dirname(pin)) ?? []) ?? [],
    ),
    unreadable: unreadable.map(({ plugin, name }) => ({ plugin, version: name })),
  };
}

/** A misnamed meta.yaml or a forgotten archive would otherwise vanish without a word. */
function reportLooseFiles(
  folder: RegistryFolder,
  files: readonly string[],
  entries: readonly Entry[],
  unreadableFolders: ReadonlySet<string>,
): void {
  const used = new Set(
    entries.flatMap(({ release }) => release.archives.map((archive) => archive.file?.source)),
  );
  for (const file of files) {
    if (unreadableFolders.has(posix.dirname(file)) || used.has(folder.find(file)?.source)) continue;
    folder.problems.warning(wholeFile(file), {
      code: 'ignored-file',
      message: 'This file is not part of any entry, so it is not published.',
      fix: /\.(vsix|theia)$/i.test(file)
        ? 'Name it under "extensions" in a meta.yaml beside it, or delete it.'
        : 'If it is an entry, name it meta.yaml. Otherwise move it out of plugins/.',
    });
  }
}
