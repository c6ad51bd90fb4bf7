import { createHash } from 'node:crypto';
import { nameOf } from '../load/locks.ts';
import { extensionsOf } from '../model/archives.ts';
import { groupBy } from '../util/collections.ts';
import { anyCovers } from '../model/blocks.ts';
import { pluginKey, type PluginName } from '../model/ids.ts';
import type { Entry, Registry, SourceConfig } from '../model/registry.ts';
import type { Extension } from '../model/schemas/lock.ts';
import { compareText } from '../util/text.ts';
import { LATEST } from '../model/versions.ts';
import type { FileReferences } from './remote-references.ts';
import type { Shard } from './outcome.ts';

/** All that the registry folder says about one plug-in, without what is blocked. */
export interface PluginInputs {
  readonly plugin: PluginName;
  readonly sourceConfig?: SourceConfig;
  readonly references: readonly FileReferences[];
  /** Its entries and dropped archives, the blocked ones too. */
  readonly entries: readonly Entry[];
  /** The versions that have an entry or a dropped archive. */
  readonly written: ReadonlySet<string>;
  /** What its archives in the registry folder hold. */
  readonly localExtensions: readonly Extension[];
}

export function withoutInputs(plugin: PluginName): PluginInputs {
  return { plugin, references: [], entries: [], written: new Set(), localExtensions: [] };
}

/** Every plug-in that has an entry, a source or a lock, by key. */
export function listPlugins({
  entries,
  sourceConfigs,
  locks,
  blocks,
}: Registry): Map<string, PluginInputs> {
  const isBlocked = (plugin: PluginName, version?: string) => anyCovers(blocks, plugin, version);
  const own = groupBy(
    entries.filter(({ isLocked }) => !isLocked),
    ({ release }) => pluginKey(release),
  );
  const sources = new Map(sourceConfigs.map((it) => [pluginKey(it), it]));
  const names = [
    ...[...locks.values()].map(nameOf),
    ...sourceConfigs,
    ...entries.map((it) => it.release),
  ];
  const byKey = [...new Map(names.map((it) => [pluginKey(it), it]))].sort(([a], [b]) =>
    compareText(a, b),
  );

  return new Map(
    byKey.map(([key, { publisher, name }]) => {
      const plugin = { publisher, name };
      const allowed = (own.get(key) ?? []).filter(
        ({ release }) => !isBlocked(plugin, release.version),
      );
      const sourceConfig = isBlocked(plugin) ? undefined : sources.get(key);
      const inputs: PluginInputs = {
        plugin,
        sourceConfig,
        references: [
          ...allowed.flatMap(({ remote, release }) =>
            remote ? { ...remote, version: release.version } : [],
          ),
          ...(sourceConfig ? [{ ...sourceConfig.remote, version: LATEST }] : []),
        ],
        entries: own.get(key) ?? [],
        written: new Set(allowed.map(({ release }) => release.version)),
        localExtensions: allowed.flatMap(({ release }) =>
          extensionsOf({ archives: release.archives.filter((archive) => archive.file) }),
        ),
      };
      return [key, inputs];
    }),
  );
}

/** By a hash of the id, so that adding a plug-in moves no other to a different shard. */
export function isInShard(key: string, { index, count }: Shard): boolean {
  return createHash('sha256').update(key).digest().readUInt32BE() % count === index - 1;
}
