import { existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import { decide } from '../decide/decide.ts';
import { dependenciesOnlyOf } from '../decide/dependencies.ts';
import { RegistryFolder } from '../load/folder.ts';
import { loadRegistry } from '../load/load-registry.ts';
import { nameOf } from '../load/locks.ts';
import type { Catalog } from '../model/catalog.ts';
import {
  extensionKey,
  parseReference,
  pluginId,
  pluginKey,
  spellingsOf,
  splitExtensionId,
  type PluginName,
} from '../model/ids.ts';
import { LOCK_FOLDER, lockPath } from '../model/lock.ts';
import {
  hasErrors,
  Problems,
  sortProblems,
  UsageError,
  wholeFile,
  type Problem,
} from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { saveRecords, serializeLock, writeOrDelete } from '../refresh/lock-files.ts';
import { withReleases } from '../refresh/plugin.ts';
import { dependentsIn } from '../resolve/dependents.ts';
import { loadAndResolve } from '../resolve/load-and-resolve.ts';
import { suggestPlugin } from '../resolve/lookup.ts';
import { resolveCatalog } from '../resolve/resolve-catalog.ts';
import { distinctBy, groupBy } from '../util/collections.ts';
import { withFolderLock } from '../util/folder-lock.ts';
import type { RunOptions } from '../util/run-options.ts';
import { quote } from '../util/text.ts';
import { listPluginFiles, usedFiles, type PluginFile } from './plugin-files.ts';

export interface RemoveOptions extends RunOptions {
  /** Removes a plug-in even if another depends on it. */
  readonly force?: boolean;
}

export interface RemoveResult {
  /** Absent if nothing was removed, because of an error. */
  readonly removed?: readonly { readonly id: string; readonly isDependency: boolean }[];
  /** What was deleted, relative to the registry. */
  readonly files: readonly string[];
  /** What stays in the removed plug-ins' folders: other plug-ins' files, and those that Pegboard does not know. */
  readonly kept: readonly string[];
  /** Why nothing was removed, or else what the removal causes. */
  readonly problems: readonly Problem[];
}

/** Takes plug-ins out of a registry: their entries, their locks, and the dependencies that nothing else needs. */
export async function remove(
  path: string,
  ids: readonly string[],
  options: RemoveOptions = {},
): Promise<RemoveResult> {
  const folder = new RegistryFolder(path, new Problems());
  return withFolderLock(join(path, LOCK_FOLDER), options, async () => {
    const found = new Problems();
    const registry = await loadRegistry(path, found);
    const all = await listPluginFiles(folder, registry);
    const named = ids.map((id) => findPlugin(id, registry, all));
    const plugins = [...new Map(named.map((it) => [extensionKey(it), it])).values()];
    const isTarget = (id: string) => plugins.some((it) => extensionKey(it) === id);
    const paths = all.map((it) => it.path);
    const usedByOthers = usedFiles(folder, registry, paths).filter(({ id }) => !isTarget(id));
    const shared = new Set(usedByOthers.map((it) => it.path));
    const own = [...new Set(all.filter(({ id }) => isTarget(id)).map((it) => it.path))];
    const files = own.filter((it) => !shared.has(it));
    const locks = plugins.map(lockPath).filter((it) => existsSync(join(path, it)));

    // A plug-in that cannot be read may be one that needs these.
    const errors = found.list.filter(
      ({ severity, code, file }) =>
        severity === 'error' && code !== 'not-locked' && ![...files, ...locks].includes(file),
    );
    const gone = registry.entries.filter((it) => isTarget(extensionKey(it.release)));
    const orphans = dependenciesOnlyOf(new Set(gone), registry.entries, registry).map(
      (it) => it.release,
    );
    const decisions = decide(registry);
    const catalog = resolveCatalog(registry, decisions, found);
    const needs = neededBy(catalog, plugins, [...gone.map((it) => it.release), ...orphans]);
    if (!options.force) errors.push(...needs.map((it): Problem => ({ ...it, severity: 'error' })));
    if (hasErrors(errors)) return { files: [], kept: [], problems: sortProblems(errors) };

    // What waited must still wait if the plug-in is added again.
    saveRecords(path, decisions.unsaved);

    // Dependencies are removed first, the most indirect first, so that a killed run can be repeated.
    const dependencies = distinctBy(orphans, pluginKey);
    for (const dependency of dependencies.toReversed()) {
      const lock = registry.locks.get(pluginKey(dependency));
      writeOrDelete(
        join(path, lockPath(dependency)),
        lock && serializeLock({ ...lock, ...withReleases(lock, []) }),
      );
    }
    for (const file of [...locks, ...files]) rmSync(join(path, file), { force: true });
    const deleted = [...files, ...locks, ...dependencies.map(lockPath)].filter(
      (it) => !existsSync(join(path, it)),
    );
    for (const file of deleted) removeEmptyFolders(path, posix.dirname(file));

    const known = new Set(found.list.map(({ message }) => message));
    const { problems } = await loadAndResolve(path);
    return {
      removed: [...plugins, ...dependencies].map((it, index) => ({
        id: pluginId(it),
        isDependency: index >= plugins.length,
      })),
      files: deleted,
      kept: leftIn(path, own, plugins),
      problems: problems.filter(({ message }) => !known.has(message)),
    };
  });
}

function findPlugin(
  text: string,
  { entries, sourceConfigs, locks }: Registry,
  files: readonly PluginFile[],
): PluginName {
  const reference = parseReference(text);
  if (!reference)
    throw new UsageError(`${quote(text)} does not name a plug-in. Write publisher.name.`);
  if (reference.version !== undefined)
    throw new UsageError(
      `"remove" takes out a whole plug-in. To withdraw one version, run "pegboard block ${text.trim()}".`,
    );
  const wanted = extensionKey(reference.plugin);
  const names = [
    ...entries.map((it) => it.release),
    ...sourceConfigs,
    ...[...locks.values()].map(nameOf),
  ];
  const known = names.find((it) => extensionKey(it) === wanted);
  if (known) return { publisher: known.publisher, name: known.name };
  // A plug-in that cannot be read, or that a killed run half removed, is known only by its files.
  const isShipped = entries.some(({ release }) =>
    release.archives.some((it) => it.facts?.extension.id.toLowerCase() === wanted),
  );
  if (!isShipped && files.some(({ id }) => id === wanted)) return splitExtensionId(wanted);
  const hint = suggestPlugin(reference.plugin, names);
  throw new UsageError(`${quote(reference.plugin)} is not in the registry. ${hint}`.trimEnd());
}

/** A finding for each of the plug-ins that a remaining plug-in still needs. */
function neededBy(catalog: Catalog, plugins: readonly PluginName[], gone: readonly Release[]) {
  const dependents = dependentsIn(catalog.plugins);
  const goneKeys = new Set(gone.map(pluginKey));
  return plugins.flatMap((plugin) => {
    const needing =
      dependents.get(pluginKey(plugin))?.filter((it) => !goneKeys.has(pluginKey(it))) ?? [];
    const names = [...groupBy(needing, pluginId)].map(
      ([id, same]) => `${id} (${same.map((it) => it.version).join(', ')})`,
    );
    if (!needing[0]) return [];
    return {
      ...wholeFile(needing[0].file),
      code: 'still-needed' as const,
      message: `${pluginId(plugin)} is needed by ${names.join(' and ')}.`,
      fix: `Remove those too. To go without it, add --force, and list ${extensionKey(plugin)} under "without" in pegboard.yaml, or the next refresh locks it again.`,
    };
  });
}

/** Removes a folder and its parents while they are empty. `plugins/`, `v3/` and `lock/` themselves stay. */
function removeEmptyFolders(root: string, deepest: string): void {
  try {
    for (
      let folder = deepest;
      !/^((v3\/)?plugins|v3|lock|\.)$/i.test(folder);
      folder = posix.dirname(folder)
    )
      if (existsSync(join(root, folder))) rmdirSync(join(root, folder));
  } catch {
    // The first folder that still holds something ends the climb.
  }
}

function leftIn(root: string, own: readonly string[], plugins: readonly PluginName[]): string[] {
  const homes = own.flatMap((file) => {
    const [, home, id = ''] = /^((?:v3\/)?plugins\/([^/.]+\/[^/]+|[^/]+))\//i.exec(file) ?? [];
    return home && plugins.some((it) => spellingsOf(it).includes(id.toLowerCase())) ? home : [];
  });
  const inside = [...new Set(homes)]
    .filter((home) => existsSync(join(root, home)))
    .flatMap((home) =>
      readdirSync(join(root, home), { recursive: true, withFileTypes: true })
        .filter((it) => !it.isDirectory())
        .map((it) =>
          posix.join(
            home,
            relative(join(root, home), join(it.parentPath, it.name)).replaceAll(sep, '/'),
          ),
        ),
    );
  return [...new Set([...own.filter((it) => existsSync(join(root, it))), ...inside])].sort();
}
