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

/** A kind of service that has releases. One is made for each run, and it fails only with a Fault. */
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
  /** The version in one of these archives. It may cost a download. Nothing if none can be read. */
  versionIn(builds: readonly OfferedBuild[]): Promise<string | undefined>;
}

/** For a caller that goes through the offers itself. */
export const ANY_RELEASE: ReleaseQuery = {
  keep: 0,
  named: [],
  trust: trustingRecords(false),
  wants: () => true,
  versionIn: () => Promise.resolve(undefined),
};

export type SourceDeprecation = Pick<Lock, 'deprecated' | 'replacement'>;

/** What a source says of a file before it is downloaded. */
export interface FileMetadata {
  readonly url: string;
  readonly apiUrl?: string;
  /** Gives the SHA-256 that the source publishes, if it does. `locked` is the one that the lock has. */
  readonly checksum?: (locked?: string) => Promise<string | undefined>;
  /** Changes whenever the file does. */
  readonly stamp?: string;
  readonly published?: string;
  readonly preRelease?: boolean;
  /** The account that uploaded it, and whether the source knows that account as its publisher. */
  readonly uploader?: string;
  readonly verified?: boolean;
  /** Set if the source describes the file but does not have it. */
  readonly absence?: Fault;
  /** Of the whole extension. Absent if the source knows no such thing. */
  readonly deprecation?: SourceDeprecation;
  /** What the archive must turn out to be. */
  readonly identity?: { readonly id: string; readonly version: string; readonly platform: string };
}

/** One file of an offer. A field is absent where only the archive can tell. */
export interface OfferedBuild {
  /** As far as the list of releases tells. */
  readonly url: string;
  readonly platform?: string;
  readonly engine?: string;
  /** Set if the list leads to the checksum, which then spares a locked build its `details`. */
  readonly checksum?: () => Promise<string | undefined>;
  /** May cost requests, so it is asked only of builds that matter. */
  details(): Promise<FileMetadata>;
}

/** A release as its source lists it. */
export interface Offer {
  /** Absent if only the archive can tell, which has the last word anyway. */
  readonly version?: string;
  /** What the source calls a release whose version is not known. */
  readonly label?: string;
  readonly preRelease?: boolean;
  /** Empty if it is not wanted and finding them would cost a request. */
  readonly builds: readonly OfferedBuild[];
}

/** Something that the curator should know about the source. With a fix it is a warning. */
export interface Remark {
  readonly remark: string;
  readonly fix?: string;
}

/** Newest first, and fetched only as far as they are read. */
export type Offers = AsyncIterable<Offer | Remark> | Iterable<Offer | Remark>;

export function absence(message: string): Fault {
  return new Fault({ code: 'dead-link', message, fix: 'Block this version.' });
}
