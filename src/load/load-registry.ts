import { posix } from 'node:path';
import { pluginId, pluginKey, refersTo } from '../model/ids.ts';
import { LOCK_FOLDER } from '../model/lock.ts';
import { wholeFile, type Problems } from '../model/problem.ts';
import type { Block, Registry } from '../model/registry.ts';
import { loadConfig } from './config/config.ts';
import { discover, type SourceFile } from './discover.ts';
import { dropDuplicates } from './duplicates.ts';
import { loadCachedEntry, type LoadContext } from './entry.ts';
import { RegistryFolder } from './folder.ts';
import { loadSource, type LoadedSource } from './formats/source.ts';
import { LocalArchives } from './local-archives.ts';
import { loadLocks } from './locks.ts';
import type { LoadCache } from './load-cache.ts';
import { loadPins, type VersionFolder } from './pins.ts';
import { loadProjectTypes } from './project-types.ts';
import { loadGeneratedEntries } from './generated-entries.ts';

/** Reads all of a registry folder that can be read, and adds the rest to `problems`. With a cache, no entry has a `locate`. */
export async function loadRegistry(
  path: string,
  problems: Problems,
  cache?: LoadCache,
): Promise<Registry> {
  const folder = new RegistryFolder(path, problems, cache);
  const top = folder.list('', /^(plugins|v3|lock|(pegboard|project-types)\.ya?ml)$/i);
  const configPath = folder.pick(top, 'pegboard.yaml');
  const config = await loadConfig(folder, configPath);
  const found = discover(folder, top, configPath !== undefined);
  const locks = top.folders.includes(LOCK_FOLDER) ? loadLocks(folder) : new Map<string, never>();
  const context = {
    folder,
    locks,
    localArchives: new LocalArchives(folder),
    keepsPlaces: config.policy !== undefined && !cache,
  };

  const folders: (VersionFolder & { plugin: string; isOwn: boolean })[] = [];
  for (const entryFolder of found.entries) {
    folders.push({
      parent: posix.dirname(entryFolder.listing.path),
      plugin: entryFolder.segments.slice(0, -1).join('/'),
      name: posix.basename(entryFolder.listing.path),
      isOwn: (entryFolder.meta ?? entryFolder.chePlugin ?? entryFolder.devfile) !== undefined,
      entry: await loadCachedEntry(context, entryFolder),
    });
  }
  const written = dropDuplicates(
    folders.flatMap(({ entry }) => entry ?? []),
    problems,
  );
  const unreadable = folders.filter(({ entry, isOwn }) => isOwn && !entry);
  const unreadablePaths = new Set(unreadable.map(({ parent, name }) => `${parent}/${name}`));
  const archives = found.archives.filter((it) => !unreadablePaths.has(posix.dirname(it)));
  const sources = loadSources(context, found.sources, config.blocks);
  const generated = await loadGeneratedEntries(context, written, sources, archives);
  reportLooseFiles(found.looseFiles, problems);

  const { pins, pinned } = loadPins(folder, found.pins, {
    folders: folders.filter(({ isOwn }) => isOwn),
    generated,
    sourced: new Set(sources.keys()),
    blocks: config.blocks,
  });
  return {
    ...config,
    entries: [...written, ...generated],
    subscriptions: [...sources].map(([key, it]) => ({
      ...it.subscription,
      pinned: pinned.get(key),
    })),
    locks,
    projectTypes: loadProjectTypes(folder, folder.pick(top, 'project-types.yaml')),
    pins,
    unreadable: unreadable.map(({ plugin, name }) => ({ plugin, version: name })),
  };
}

function loadSources(context: LoadContext, files: readonly SourceFile[], blocks: readonly Block[]) {
  const { problems } = context.folder;
  const sources = new Map<string, LoadedSource>();
  for (const source of files.flatMap((file) => loadSource(context, file) ?? [])) {
    const { subscription } = source;
    const key = pluginKey(subscription);
    const twin = sources.get(key)?.subscription;
    if (twin) {
      problems.error(subscription.at, {
        code: 'duplicate-entry',
        message: `${pluginId(subscription)} also has a source in ${twin.at.file}.`,
        fix: 'Delete one of the two.',
      });
      continue;
    }
    sources.set(key, source);
    if (context.locks.get(key)?.source || blocks.some((it) => refersTo(it, subscription))) continue;
    problems.warning(subscription.at, {
      code: 'not-locked',
      message: `No release of ${pluginId(subscription)} is locked yet, so this source adds nothing.`,
      fix: 'Run "pegboard refresh". If that cannot lock it, follow its advice or delete this file.',
    });
  }
  return sources;
}

/** A misnamed meta.yaml would otherwise vanish without a word. */
function reportLooseFiles(files: readonly string[], problems: Problems): void {
  for (const file of files) {
    problems.warning(wholeFile(file), {
      code: 'ignored-file',
      message: 'This file is not part of any entry, so it is not published.',
      fix: 'Name it meta.yaml if it is an entry, or source.yaml if it is a source. Otherwise move it out of plugins/.',
    });
  }
}
