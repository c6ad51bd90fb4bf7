import { DAY, toTimestamp } from '../util/dates.ts';
import { attempt, Fault } from '../model/fault.ts';
import { pluginId, refersTo, type PluginName, type Reference } from '../model/ids.ts';
import { anyCovers } from '../model/blocks.ts';
import type { Registry } from '../model/registry.ts';
import { Problems, type Location, type Severity } from '../model/problem.ts';
import type { RefreshScope, RefreshSettings } from '../model/refresh-settings.ts';
import { INSPECTION_RULES } from '../model/schemas/inspection.ts';
import type { LockedArchive } from '../model/schemas/lock.ts';
import { quoteAddress } from '../util/text.ts';
import { trustingRecords, type CacheTrust } from './cache-trust.ts';
import type { Downloads, Fetched } from './downloads.ts';
import type { Inspections } from './review/inspections.ts';
import type { Note } from './outcome.ts';
import type { Sources } from './sources/index.ts';
import type { FileMetadata } from './sources/source.ts';

/** What all plug-ins of one refresh share. */
export interface Run {
  readonly sources: Sources;
  readonly downloads: Downloads;
  readonly inspections: Inspections;
  readonly settings: RefreshSettings;
  /** As it was before the run. */
  readonly registry: Registry;
  readonly accept: readonly Reference[];
  readonly scope: RefreshScope;
  readonly missing: boolean;
  readonly prune: boolean;
  /** One moment for the whole run. */
  readonly now: number;
}

interface LockedFile {
  readonly url: string;
  readonly sha256: string;
}

/** The refresh of one plug-in: who it is, and what was found to say about it. */
export class Task {
  readonly problems = new Problems();
  readonly notes: Note[] = [];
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

  isBlocked(version?: string): boolean {
    return anyCovers(this.run.registry.blocks, this.plugin, version);
  }

  isAccepted(version: string): boolean {
    return this.run.accept.some((reference) => refersTo(reference, this.plugin, version));
  }

  /** Whether the review needs facts about it that the lock does not have yet. */
  lacksFacts({ inspection }: LockedArchive): boolean {
    return this.run.registry.review !== 'none' && inspection?.rules !== INSPECTION_RULES;
  }

  async archive(details: FileMetadata, locked?: LockedArchive): Promise<Fetched> {
    const archive = await this.run.downloads.archive(details, locked, this.trust);
    if (archive.sha256 === locked?.sha256 && !this.lacksFacts(locked)) return archive;
    const { uploader = archive.uploader, verified = archive.verified } = details;
    return { ...archive, uploader, verified };
  }

  /** The result, or nothing once its Fault has been reported. */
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

  /** What nothing else dates is dated by the day on which it was found. */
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
