import { mkdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { blockOn } from '../decide/blocks.ts';
import { decide } from '../decide/decide.ts';
import { treesIn } from '../load/discover.ts';
import { RegistryFolder } from '../load/folder.ts';
import { loadWhole } from '../load/load-registry.ts';
import { extensionsOf, type ArchiveFacts } from '../model/archives.ts';
import { pluginId, pluginKey, type PluginName } from '../model/ids.ts';
import { Problems, type Finding, type Problem } from '../model/problem.ts';
import type { Entry, Registry, SourceConfig } from '../model/registry.ts';
import { pluginNames } from '../refresh/inventory.ts';
import { saveRecords } from '../refresh/lock-files.ts';
import { lookalikesOf } from '../resolve/checks/lookalikes.ts';
import { groupBy } from '../util/collections.ts';
import { once } from '../util/once.ts';
import { sameIgnoringCase } from '../util/text.ts';
import { createFile, type NewContent } from '../util/write-file.ts';

/** A file that would add a plug-in, or with `version` one release of it. */
export interface Proposal {
  readonly plugin: PluginName;
  readonly version?: string;
  /** Set for an archive, which may join other platforms' builds of its version. */
  readonly facts?: ArchiveFacts;
  /** Relative to the plug-in's folder. */
  readonly name: string;
  readonly content: NewContent;
  /** Set if the file itself spells the id, so that its folders must too. */
  readonly keepsSpelling?: boolean;
  /** The file's path in the registry, if it joins an existing entry. */
  readonly target?: string;
  /** Files to copy along, by their new paths: relative to the new file's folder, and to the registry. */
  readonly beside?: ReadonlyMap<string, string>;
  readonly shared?: ReadonlyMap<string, string>;
}

export interface Placed {
  /** `publisher/name`, and `/version` for a single release. */
  readonly id: string;
  /** Relative to the registry: the new file, or the one that was kept in its place. */
  readonly file: string;
  readonly outcome: 'written' | 'unchanged' | 'kept' | 'blocked';
}

/** Adds entries to a registry folder. An existing entry or file is never replaced. */
export class RegistryEditor {
  readonly registry: Registry;
  readonly #folder: RegistryFolder;
  readonly #tree: string;
  readonly #entries: ReadonlyMap<string, readonly Entry[]>;
  readonly #sources: ReadonlyMap<string, SourceConfig>;
  readonly #spellings: ReadonlyMap<string, PluginName>;
  #lookalikeOf: ReturnType<typeof lookalikesOf> | undefined;
  readonly #saveRecords = once(() => {
    saveRecords(this.#folder.root, decide(this.registry).unsaved);
  });

  private constructor(path: string, registry: Registry) {
    this.registry = registry;
    this.#folder = new RegistryFolder(path, new Problems());
    this.#tree = treesIn(this.#folder, this.#folder.list(''))[0] ?? 'plugins';
    this.#entries = groupBy(
      registry.entries.filter(({ isLocked }) => !isLocked),
      ({ release }) => pluginKey(release),
    );
    this.#sources = new Map(registry.sourceConfigs.map((it) => [pluginKey(it), it]));
    this.#spellings = pluginNames(registry);
  }

  /** Opens a registry, or gives its errors: an entry that cannot be read would look absent. */
  static async open(path: string): Promise<RegistryEditor | Problem[]> {
    mkdirSync(path, { recursive: true });
    const registry = await loadWhole(
      path,
      {},
      ({ code }) => code === 'no-registry' || code === 'unimported-catalog',
    );
    return Array.isArray(registry) ? registry : new RegistryEditor(path, registry);
  }

  /** A plug-in's id as the registry spells it, or in lower case if it is new. */
  spell(plugin: PluginName): PluginName {
    return (
      this.#spellings.get(pluginKey(plugin)) ?? {
        publisher: plugin.publisher.toLowerCase(),
        name: plugin.name.toLowerCase(),
      }
    );
  }

  /** A warning, if a plug-in that the registry did not have looks like one that it had. */
  lookalike({ plugin }: Proposal): Finding | undefined {
    this.#lookalikeOf ??= lookalikesOf(this.#spellings.values());
    return this.#lookalikeOf(this.spell(plugin));
  }

  /** Whether a plug-in has a source.yaml or entries, and not just a lock. */
  has(plugin: PluginName): boolean {
    return this.#sources.has(pluginKey(plugin)) || this.#entries.has(pluginKey(plugin));
  }

  hasArchive({ plugin, facts }: Proposal): boolean {
    const archives = (this.#entries.get(pluginKey(plugin)) ?? []).flatMap(
      (it) => it.release.archives,
    );
    return facts !== undefined && archives.some((it) => it.facts?.sha256 === facts.sha256);
  }

  follows(plugin: PluginName): boolean {
    return this.#sources.has(pluginKey(plugin));
  }

  place(proposal: Proposal): Placed {
    const {
      plugin: given,
      version,
      facts,
      name,
      content,
      target,
      beside = [],
      shared = [],
    } = proposal;
    const platform = facts?.extension.platform;
    const isSame = ({ release, remote }: Entry) =>
      platform === undefined ||
      remote !== undefined ||
      extensionsOf(release).some((it) => it.platform === platform);
    const plugin = proposal.keepsSpelling ? given : this.spell(given);
    const id = version === undefined ? pluginId(plugin) : `${pluginId(plugin)}/${version}`;
    const cause = blockOn(this.registry, [plugin], version);
    if (cause?.reason === 'blocked') return { id, file: cause.block.at.file, outcome: 'blocked' };

    const entries = this.#entries.get(pluginKey(plugin)) ?? [];
    // A source beside the curator's own entries would let anyone who takes that id outrank them.
    const existing =
      target !== undefined || name === 'latest.txt'
        ? undefined
        : version === undefined
          ? (this.#sources.get(pluginKey(plugin))?.at.file ?? entries[0]?.release.file)
          : entries.find((it) => sameIgnoringCase(it.release.version, version) && isSame(it))
              ?.release.file;
    // A new archive is judged against the records, so all that came before it must have one.
    if (facts && !existing) this.#saveRecords();
    const file = existing ?? target ?? posix.join(this.#tree, pluginId(plugin), name);
    // These come first, so that a killed run leaves no entry without its files.
    const copies = [
      ...[...beside].map(([path, from]) => [posix.join(posix.dirname(file), path), from] as const),
      ...shared,
    ];
    for (const [path, copyOf] of existing ? [] : copies)
      createFile(join(this.#folder.root, path), { copyOf });
    if (!existing && createFile(join(this.#folder.root, file), content))
      return { id, file, outcome: 'written' };
    const isEqual = typeof content === 'string' && this.#folder.readText(file)?.text === content;
    return { id, file, outcome: isEqual ? 'unchanged' : 'kept' };
  }
}
