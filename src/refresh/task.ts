import { blockOn, type BlockCause } from '../decide/blocks.ts';
import type { Decisions } from '../decide/decide.ts';
import type { Reason } from '../decide/reasons.ts';
import { Verdicts } from '../decide/verdicts.ts';
import { attempt, Fault } from '../model/fault.ts';
import {
  extensionKey,
  pluginId,
  refersTo,
  splitExtensionId,
  type PluginName,
  type Reference,
} from '../model/ids.ts';
import { Problems, type Location, type Severity } from '../model/problem.ts';
import type { RefreshScope, RefreshSettings } from '../model/refresh-settings.ts';
import type { Registry } from '../model/registry.ts';
import type { Hit } from '../model/schemas/advisories.ts';
import { INSPECTION_RULES } from '../model/schemas/inspection.ts';
import { extensionSchema, type LockedArchive } from '../model/schemas/lock.ts';
import { DAY, toTimestamp } from '../util/dates.ts';
import { hashBytes } from '../util/hash.ts';
import { quoteAddress } from '../util/text.ts';
import { trustingRecords, type CacheTrust } from './cache-trust.ts';
import type { Downloads, Fetched } from './downloads.ts';
import type { Note } from './outcome.ts';
import type { Store } from '../cache/store.ts';
import type { Sources } from './sources/index.ts';
import type { FileMetadata } from './sources/source.ts';

/** What all plug-ins of one refresh share. */
export interface Run {
  readonly sources: Sources;
  readonly downloads: Downloads;
  /** Gives the review its archives, from the cache or else from their addresses. */
  readonly store: Store;
  readonly settings: RefreshSettings;
  /** The registry as it was before the run, but with this run's advisory hits. */
  readonly registry: Registry;
  /** The verdicts on the archives that the registry had before the run. */
  readonly verdicts: Verdicts;
  readonly isBlocked: Decisions['isBlocked'];
  /** What the advisories say of these extensions, which may be new to the registry. */
  readonly hitsOn: (ids: readonly string[]) => Hit[];
  /** Set by `outdated`: find each source's newest release that is not taken, and fetch nothing that entries name. */
  readonly findsNewest: boolean;
  /** Set by `outdated`, which downloads nothing that a source identifies unless a policy or the review must read it. */
  readonly trustsListings: boolean;
  readonly accept: readonly Reference[];
  readonly scope: RefreshScope;
  readonly missing: boolean;
  readonly prune: boolean;
  /** The time at which the run started, used for all its dates. */
  readonly now: number;
}

export interface WalkSummary {
  /** The versions that pruning keeps for their own sake. Absent if the source must not be pruned. */
  readonly chosen?: ReadonlySet<string>;
  /** The newest release that the source has and the lock does not take. */
  readonly skipped?: { readonly version: string; readonly reason: Reason };
}

interface LockedFile {
  readonly url: string;
  readonly sha256: string;
}

/** The refresh of one plug-in, with the problems and notes that it gathers. */
export class Task {
  readonly problems = new Problems();
  readonly notes: Note[] = [];
  /** What `ReleaseWalk` found. Empty if the source was not asked. */
  walk: WalkSummary = {};
  readonly run: Run;
  readonly plugin: PluginName;
  readonly id: string;
  readonly trust: CacheTrust;

  constructor(run: Run, plugin: PluginName, trust = trustingRecords(true)) {
    this.trust = trust;
    this.run = run;
    this.plugin = plugin;
    this.id = pluginId(plugin);
  }

  /** What blocks a version, by the plug-in's own id or by that of the extension which its source delivers. */
  blockOn(version?: string, extensionIds: Iterable<string> = []): BlockCause | undefined {
    const names = [this.plugin, ...[...extensionIds].map(splitExtensionId)];
    const { blocks, advisories } = this.run.registry;
    return blockOn(
      { blocks, advisories, hits: this.run.hitsOn(names.map(extensionKey)) },
      names,
      version,
    );
  }

  isAccepted(version: string): boolean {
    return this.run.accept.some((reference) => refersTo(reference, this.plugin, version));
  }

  /** Whether the review is on and the current rules have not inspected this archive. */
  lacksFacts({ inspection }: LockedArchive): boolean {
    return this.run.registry.review !== 'none' && inspection?.rules !== INSPECTION_RULES;
  }

  async archive(metadata: FileMetadata, locked?: LockedArchive): Promise<Fetched> {
    if (this.run.trustsListings && metadata.identity && !metadata.absence) {
      const { sha256 } = hashBytes(metadata.url);
      const extension = extensionSchema.parse({ ...metadata.identity, format: 'vsix' });
      return (
        locked ?? {
          url: metadata.url,
          sha256,
          contentsSha256: sha256,
          size: 0,
          published: metadata.published,
          extension,
        }
      );
    }
    const archive = await this.run.downloads.archive(metadata, locked, this.trust);
    if (archive.sha256 === locked?.sha256 && !this.lacksFacts(locked)) return archive;
    const { uploader = archive.uploader, verified = archive.verified } = metadata;
    return { ...archive, uploader, verified };
  }

  /** The result of the work, or undefined after reporting its Fault. */
  async attempt<Result>(
    at: Location,
    subject: string,
    work: () => Promise<Result>,
    severity: Severity = 'error',
  ): Promise<Result | undefined> {
    const result = await attempt(work);
    if (!(result instanceof Fault)) return result;
    this.problems.add(severity, at, result.about(`${this.id} ${subject}`));
    return undefined;
  }

  /** Gives an archive that has no date the day of this run. */
  dated(archive: Fetched): LockedArchive {
    const today = this.run.now - (this.run.now % DAY);
    return { ...archive, published: archive.published ?? toTimestamp(today) };
  }

  /** Keeps what is locked if other bytes have taken its place, unless the curator accepts those. */
  keepUnlessAccepted<File extends LockedFile>(
    at: Location,
    version: string,
    locked: File,
    found: File,
    comparison: string,
  ): File {
    if (locked.sha256 === found.sha256 || this.isAccepted(version)) return found;
    this.problems.error(at, {
      code: 'changed-bytes',
      message: `${this.id} ${version}: The bytes at ${quoteAddress(found.url)} have changed. The lock keeps SHA-256 ${locked.sha256}, but they now have ${found.sha256}. ${comparison}`,
      fix: `Find out why. To trust the new bytes, run "pegboard refresh --accept ${this.id}@${version}". Otherwise block this version.`,
    });
    return locked;
  }
}

export function compareArchives(locked: LockedArchive, found: LockedArchive): string {
  if (locked.contentsSha256 === found.contentsSha256) {
    return 'The contents are equal: the same files were zipped again.';
  }
  const [before, after] = [locked, found].map(
    ({ extension }) => `${extension.id} ${extension.version}`,
  );
  return before === after
    ? 'The files inside differ.'
    : `It was ${before ?? ''} and is now ${after ?? ''}.`;
}
