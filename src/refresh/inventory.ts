import { createHash } from 'node:crypto';
import { blockOn } from '../decide/blocks.ts';
import { nameOf } from '../load/locks.ts';
import { extensionsOf } from '../model/archives.ts';
import { pluginKey, type PluginName } from '../model/ids.ts';
import type { Registry, SourceConfig } from '../model/registry.ts';
import type { Extension } from '../model/schemas/lock.ts';
import { LATEST } from '../model/versions.ts';
import { groupBy } from '../util/collections.ts';
import { compareText } from '../util/text.ts';
import type { Shard } from './outcome.ts';
import type { FileReferences } from './remote-references.ts';

/** All that the registry folder says about one plug-in. */
export interface PluginInputs {
  readonly plugin: PluginName;
  readonly sourceConfig?: SourceConfig;
  readonly references: readonly FileReferences[];
  /** The versions that have an entry or a dropped archive, and are not blocked. */
  readonly written: ReadonlySet<string>;
  /** The extensions in the plug-in's local archives. */
  readonly localExtensions: readonly Extension[];
}

export function withoutInputs(plugin: PluginName): PluginInputs {
  return { plugin, references: [], written: new Set(), localExtensions: [] };
}

/** Whether the curator lists a plug-in, by a source.yaml or an entry. Otherwise it is at most a dependency. */
export function isCurated(inputs: PluginInputs | undefined): boolean {
  return inputs?.sourceConfig !== undefined || Boolean(inputs?.written.size);
}

/** The names of all plug-ins, by key. An entry's spelling outranks a source's, and that a lock's. */
export function pluginNames({ entries, sourceConfigs, locks }: Registry): Map<string, PluginName> {
  const all = [
    ...[...locks.values()].map(nameOf),
    ...sourceConfigs,
    ...entries.map((it) => it.release),
  ];
  return new Map(
    all.map(({ publisher, name }) => [pluginKey({ publisher, name }), { publisher, name }]),
  );
}

/** Every plug-in that has an entry, a source or a lock, by key. */
export function listPlugins(registry: Registry): Map<string, PluginInputs> {
  const { entries, sourceConfigs } = registry;
  const own = groupBy(
    entries.filter(({ isLocked }) => !isLocked),
    ({ release }) => pluginKey(release),
  );
  const sources = new Map(sourceConfigs.map((it) => [pluginKey(it), it]));
  const byKey = [...pluginNames(registry)].sort(([a], [b]) => compareText(a, b));

  return new Map(
    byKey.map(([key, plugin]) => {
      const isBlocked = (version?: string) => blockOn(registry, [plugin], version) !== undefined;
      const allowed = (own.get(key) ?? []).filter(({ release }) => !isBlocked(release.version));
      const sourceConfig = sources.get(key);
      const inputs: PluginInputs = {
        plugin,
        sourceConfig,
        references: [
          ...(own.get(key) ?? []).flatMap(({ remote, release: { version } }) =>
            remote ? { ...remote, version, isBlocked: isBlocked(version) } : [],
          ),
          ...(sourceConfig
            ? [{ ...sourceConfig.remote, version: LATEST, isBlocked: isBlocked() }]
            : []),
        ],
        written: new Set(allowed.map(({ release }) => release.version)),
        localExtensions: allowed.flatMap(({ release }) =>
          extensionsOf({ archives: release.archives.filter((archive) => archive.file) }),
        ),
      };
      return [key, inputs];
    }),
  );
}

/** Whether a plug-in belongs to a shard. A hash of the id decides, so adding a plug-in moves no other. */
export function isInShard(key: string, { index, count }: Shard): boolean {
  return createHash('sha256').update(key).digest().readUInt32BE() % count === index - 1;
}
