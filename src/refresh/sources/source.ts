import { Fault } from '../../model/fault.ts';
import type { RefreshSettings } from '../../model/refresh-settings.ts';
import type { Environment } from '../../util/run-options.ts';
import type { Lock } from '../../model/schemas/lock.ts';
import type { Origin } from '../../model/source-kinds.ts';
import type { Http } from '../../net/http.ts';
import type { Cache } from '../../cache/cache.ts';
import { trustingRecords, type CacheTrust } from '../cache-trust.ts';

export interface SourceContext {
  readonly http: Http;
  readonly cache: Cache;
  readonly settings: RefreshSettings;
  readonly env: Environment;
}

/** A kind of service that has releases. Each run makes one instance, which may throw only a Fault. */
export interface Source {
  lookUp(origin: Origin, query: ReleaseQuery): Offers;
}

/** What is asked of a source, so that it spends no request on the rest. */
export interface ReleaseQuery {
  /** How many of the newest releases are wanted. */
  readonly keep: number;
  /** The versions that are wanted however old they are. */
  readonly named: readonly string[];
  readonly trust: CacheTrust;
  /** Whether such a release would be looked at, given those that came before it. */
  wants(release: Pick<Offer, 'version' | 'preRelease'>): boolean;
  /** The version in the first readable archive of these builds. This may cost a download. */
  versionIn(builds: readonly OfferedBuild[]): Promise<string | undefined>;
}

/** A query that wants every release, for a caller that picks among the offers itself. */
export const ANY_RELEASE: ReleaseQuery = {
  keep: 0,
  named: [],
  trust: trustingRecords(false),
  wants: () => true,
  versionIn: () => Promise.resolve(undefined),
};

export type SourceDeprecation = Pick<Lock, 'deprecated' | 'disallowInstall' | 'replacement'>;

/** What a source says of a file before it is downloaded. */
export interface FileMetadata {
  readonly url: string;
  readonly apiUrl?: string;
  /** Gives the SHA-256 that the source publishes, if it does. `locked` is the one that the lock has. */
  readonly checksum?: (locked?: string) => Promise<string | undefined>;
  /** A text that changes whenever the file does, such as its upload time. */
  readonly stamp?: string;
  readonly published?: string;
  readonly preRelease?: boolean;
  /** The account that uploaded the file. `verified` is whether the source knows that account as the publisher. */
  readonly uploader?: string;
  readonly verified?: boolean;
  /** Set if the source describes the file but does not have it. */
  readonly absence?: Fault;
  /** The deprecation of the whole extension. Absent if the source has no such notion. */
  readonly deprecation?: SourceDeprecation;
  /** What the archive must turn out to be. */
  readonly identity?: { readonly id: string; readonly version: string; readonly platform: string };
}

/** One file of an offer. A field is absent where only the archive can tell. */
export interface OfferedBuild {
  /** The address in the list of releases. The metadata may give another. */
  readonly url: string;
  readonly platform?: string;
  readonly engine?: string;
  /** Fetches the checksum, if the list links to it. An unchanged locked build then needs no `details` call. */
  readonly checksum?: () => Promise<string | undefined>;
  /** Fetches the file's metadata. This may cost requests, so it is called only for builds that matter. */
  details(): Promise<FileMetadata>;
}

/** A release as its source lists it. */
export interface Offer {
  /** Absent if only the archive can tell. The archive's version always wins. */
  readonly version?: string;
  /** What the source calls a release whose version is not known. */
  readonly label?: string;
  readonly preRelease?: boolean;
  /** May be empty for a release that is not wanted, if listing its builds would cost a request. */
  readonly builds: readonly OfferedBuild[];
}

/** Something that the curator should know about the source: a warning if it has a fix, else a note. */
export interface Remark {
  readonly remark: string;
  readonly fix?: string;
}

/** A source's releases, newest first, fetched only as far as the caller reads. */
export type Offers = AsyncIterable<Offer | Remark> | Iterable<Offer | Remark>;

export function absence(message: string): Fault {
  return new Fault({ code: 'dead-link', message, fix: 'Block this version.' });
}
