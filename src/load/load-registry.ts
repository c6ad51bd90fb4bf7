import { posix } from 'node:path';
import type { AdvisorySettings } from '../model/advisories.ts';
import { anyCovers } from '../model/blocks.ts';
import { pluginId, pluginKey } from '../model/ids.ts';
import { markExact } from '../model/known-versions.ts';
import { LOCK_FOLDER } from '../model/lock.ts';
import { Problems, sortProblems, wholeFile, type Problem } from '../model/problem.ts';
import type { Block, Registry, SourceConfig } from '../model/registry.ts';
import { RECORDS_FOLDER, REVIEWS_FOLDER } from '../model/review.ts';
import type { Hit } from '../model/schemas/advisories.ts';
import { loadHits } from './advisory-hits.ts';
import { loadApprovals } from './approvals.ts';
import type { ArchiveOptions } from './archive-options.ts';
import { loadConfig } from './config/config.ts';
import { discover, type SourceFile } from './discover.ts';
import { dropDuplicates } from './duplicates.ts';
import { loadCachedEntry, type LoadContext } from './entry.ts';
import { RegistryFolder } from './folder.ts';
import { loadSource, type DroppedOverlay } from './formats/source.ts';
import { loadGeneratedEntries } from './generated-entries.ts';
import type { LoadCache } from './load-cache.ts';
import { LocalArchives } from './local-archives.ts';
import { loadLocks } from './locks.ts';
import { loadPins, type VersionFolder } from './pins.ts';
import { loadProjectTypes } from './project-types.ts';
import { loadRecords, withRecordedDates } from './review-records.ts';
import { loadRollouts } from './rollouts.ts';

export interface LoadOptions extends ArchiveOptions {
  /** With a cache, no entry has a `locate`. */
  readonly cache?: LoadCache;
  /** What a refresh has found, in the place of the files. A dry run has written none of it. */
  readonly refreshed?: Pick<Registry, 'locks' | 'hits' | 'records' | 'rollouts'>;
}

/** Reads all of a registry folder that can be read, and adds the rest to `problems`. */
export async function loadRegistry(
  path: string,
  problems: Problems,
  { cache, refreshed, ...options }: LoadOptions = {},
): Promise<Registry> {
  const folder = new RegistryFolder(path, problems, cache);
  const top = folder.list(
    '',
    /^(plugins|v3|lock|reviews|review-records|(pegboard|project-types)\.ya?ml)$/i,
  );
  const configPath = folder.pick(top, 'pegboard.yaml');
  const config = await loadConfig(folder, configPath);
  const found = discover(folder, top, configPath !== undefined);
  const has = (name: string) => top.folders.includes(name);
  // Locks are read before records and hits. A concurrent refresh writes those first, so none is missed.
  const locks =
    refreshed?.locks ?? (has(LOCK_FOLDER) ? loadLocks(folder) : new Map<string, never>());
  // A refresh writes these before a lock too.
  const rollouts =
    refreshed?.rollouts ?? (has(LOCK_FOLDER) ? loadRollouts(folder) : new Map<string, never>());
  const context = {
    folder,
    locks,
    localArchives: new LocalArchives(folder, options),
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
  const { sources, overlays } = loadSources(context, found.sources, config.blocks);
  const { generated, shadowed } = await loadGeneratedEntries(
    context,
    written,
    sources,
    overlays,
    archives,
  );
  reportLooseFiles(found.looseFiles, problems);

  const isReviewed = config.review !== 'none';
  const records =
    refreshed?.records ?? (isReviewed && has(RECORDS_FOLDER) ? loadRecords(folder) : []);
  const all = [...written, ...withRecordedDates(generated, records)];
  const entries = isReviewed ? await context.localArchives.inspect(all, records) : all;
  context.localArchives.save();

  const contents = { entries, locks };
  const blocks = markExact(config.blocks, contents);
  const { pins, pinned } = loadPins(folder, found.pins, {
    folders: folders.filter(({ isOwn }) => isOwn),
    generated,
    sourced: new Set(sources.keys()),
    blocks,
  });
  return {
    ...config,
    ...contents,
    blocks,
    policy: config.policy && {
      ...config.policy,
      except: markExact(config.policy.except, contents),
    },
    shadowed,
    approvals: has(REVIEWS_FOLDER) ? loadApprovals(folder) : new Map(),
    records,
    rollouts,
    advisories: { ...config.advisories, ignore: markExact(config.advisories.ignore, contents) },
    hits: refreshed?.hits ?? hitsFor(folder, config.advisories),
    sourceConfigs: [...sources].map(([key, it]) => ({ ...it, pinned: pinned.get(key) })),
    projectTypes: loadProjectTypes(folder, folder.pick(top, 'project-types.yaml')),
    pins,
    unreadable: unreadable.map(({ plugin, name }) => ({ plugin, version: name })),
  };
}

/**
 * For commands that change a registry, to which an entry that cannot be read would look absent. It gives the
 * errors instead, apart from those that a refresh ends and those that `isHarmless` accepts.
 */
export async function loadWhole(
  path: string,
  options: ArchiveOptions = {},
  isHarmless: (problem: Problem) => boolean = () => false,
): Promise<Registry | Problem[]> {
  const found = new Problems();
  const registry = await loadRegistry(path, found, options);
  const errors = found.list.filter(
    (it) => it.severity === 'error' && it.code !== 'not-locked' && !isHarmless(it),
  );
  return errors.length > 0 ? sortProblems(errors) : registry;
}

function hitsFor(folder: RegistryFolder, { from: [list] }: AdvisorySettings): Hit[] {
  const hits = list && loadHits(folder);
  if (list && !hits) {
    folder.problems.warning(list.at, {
      code: 'not-locked',
      message: 'No list of advisories has been read yet, so they block nothing.',
      fix: 'Run "pegboard refresh".',
    });
  }
  return hits ?? [];
}

function loadSources(context: LoadContext, files: readonly SourceFile[], blocks: readonly Block[]) {
  const { problems } = context.folder;
  const sources = new Map<string, SourceConfig>();
  const overlays = new Map<string, DroppedOverlay>();
  for (const sourceConfig of files.flatMap((file) => loadSource(context, file) ?? [])) {
    const key = pluginKey(sourceConfig);
    const duplicate = sources.get(key) ?? overlays.get(key);
    if (duplicate) {
      problems.error(sourceConfig.at, {
        code: 'duplicate-entry',
        message: `${pluginId(sourceConfig)} also has a source in ${duplicate.at.file}.`,
        fix: 'Delete one of the two.',
      });
      continue;
    }
    if (!sourceConfig.origin) {
      overlays.set(key, sourceConfig);
      continue;
    }
    sources.set(key, sourceConfig);
    if (context.locks.get(key)?.source || anyCovers(blocks, sourceConfig)) continue;
    problems.warning(sourceConfig.at, {
      code: 'not-locked',
      message: `No release of ${pluginId(sourceConfig)} is locked yet, so this source adds nothing.`,
      fix: 'Run "pegboard refresh". If that cannot lock it, follow its advice or delete this file.',
    });
  }
  return { sources, overlays };
}

/** Warns of YAML files that belong to no entry. A misnamed meta.yaml would otherwise vanish silently. */
function reportLooseFiles(files: readonly string[], problems: Problems): void {
  for (const file of files) {
    problems.warning(wholeFile(file), {
      code: 'ignored-file',
      message: 'This file is not part of any entry, so it is not published.',
      fix: 'Name it meta.yaml if it is an entry, or source.yaml if it is a source. Otherwise move it out of plugins/.',
    });
  }
}
