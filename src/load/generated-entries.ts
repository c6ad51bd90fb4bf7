import { pluginId, pluginKey, releaseId, type PluginName } from '../model/ids.ts';
import { lockPath } from '../model/lock.ts';
import { wholeFile } from '../model/problem.ts';
import type { Entry, SourceConfig } from '../model/registry.ts';
import type { Deprecation } from '../model/release.ts';
import type { Lock } from '../model/schemas/lock.ts';
import { getOrInsert } from '../util/collections.ts';
import { quote } from '../util/text.ts';
import { isPreReleaseAtSource } from '../model/versions.ts';
import { deriveEntry } from './entry-from-archives.ts';
import type { LoadContext } from './entry.ts';
import { loadDropped, type Known } from './formats/dropped.ts';
import type { DroppedOverlay } from './formats/source.ts';
import { lockLocatorOf } from './locator.ts';
import { nameOf, toArchive } from './locks.ts';

/**
 * The releases that have no meta.yaml: dropped archives, then what is in the lock. For one version
 * a written entry wins over a dropped archive, and that over the lock.
 */
export async function loadGeneratedEntries(
  context: LoadContext,
  written: readonly Entry[],
  sources: ReadonlyMap<string, SourceConfig>,
  overlays: ReadonlyMap<string, DroppedOverlay>,
  archivePaths: readonly string[],
): Promise<{ generated: Entry[]; shadowed: Entry[] }> {
  const spellings = new Map<string, PluginName>();
  const files = new Map<string, string>();
  const known: Known = {
    spell: ({ publisher, name }) =>
      getOrInsert(spellings, pluginKey({ publisher, name }), () => ({ publisher, name })),
    fileOf: (release) => files.get(releaseId(release).toLowerCase()),
    overlayOf: (plugin) =>
      (sources.get(pluginKey(plugin)) ?? overlays.get(pluginKey(plugin)))?.overlay,
  };
  function learn(entries: readonly Entry[]): void {
    for (const { release } of entries) {
      known.spell(release);
      files.set(releaseId(release).toLowerCase(), release.file);
    }
  }

  learn(written);
  for (const sourceConfig of sources.values()) {
    const spelt = pluginId(known.spell(sourceConfig));
    if (spelt === pluginId(sourceConfig)) continue;
    context.folder.problems.error(sourceConfig.at, {
      code: 'case-collision',
      message: `This folder differs only in letter case from the entries of ${quote(spelt)}.`,
      fix: 'Spell both alike.',
    });
  }
  const withReleases = [...context.locks.values()].filter((lock) => lock.releases.length > 0);
  for (const lock of withReleases) known.spell(nameOf(lock));

  const dropped = await loadDropped(context, archivePaths, known);
  learn(dropped);
  const droppedKeys = new Set(dropped.map(({ release }) => pluginKey(release)));
  for (const [key, { at }] of overlays) {
    if (droppedKeys.has(key)) continue;
    context.folder.problems.warning(at, {
      code: 'invalid-source',
      message: `This file names no source, and the registry has no dropped archive of ${key} for it to describe.`,
      fix: 'Add a source such as "openvsx: publisher.name", name its folders after the id in the archive, or delete it.',
    });
  }
  const [locked, shadowed]: [Entry[], Entry[]] = [[], []];
  for (const lock of withReleases) {
    const plugin = known.spell(nameOf(lock));
    const sourceConfig = sources.get(pluginKey(plugin));
    const overlay = sourceConfig?.overlay;
    const at = sourceConfig?.at ?? wholeFile(lockPath(plugin));
    for (const { version, preRelease, archives } of lock.releases) {
      const id = { ...plugin, version };

      const entry = deriveEntry({
        id,
        builds: archives.map(toArchive),
        at,
        preRelease: isPreReleaseAtSource(version, preRelease),
        overlay: { ...overlay, deprecation: deprecationIn(lock, overlay?.deprecation) },
        lock,
      });
      const isShadowed = known.fileOf(id) !== undefined;
      learn([entry]);
      (isShadowed ? shadowed : locked).push({
        ...entry,
        isLocked: true,
        locate:
          sourceConfig || !context.keepsPlaces
            ? entry.locate
            : lockLocatorOf(context.folder, lock, entry.release),
      });
    }
  }
  return { generated: [...dropped.map((it) => ({ ...it, isDropped: true })), ...locked], shadowed };
}

/** What the curator has `written` replaces the source's advice, but not its ban on installing. */
function deprecationIn(
  { deprecated, disallowInstall, replacement }: Lock,
  written: Deprecation | undefined,
): Deprecation | undefined {
  const deprecation = written ?? (deprecated && { replacement });
  return disallowInstall ? { ...deprecation, disallowInstall } : deprecation;
}
