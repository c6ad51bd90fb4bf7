import type { RefreshSettings } from '../../model/refresh-settings.ts';
import type { Http } from '../../net/http.ts';
import type { Environment } from '../../model/run-options.ts';
import type { Cache } from '../../store/cache.ts';

export interface SourceContext {
  readonly http: Http;
  readonly cache: Cache;
  readonly settings: RefreshSettings;
  readonly env: Environment;
}

/** A kind of service that refresh asks. One is made for each run, and it fails only with a Fault. */
export interface Source<Query, Answer> {
  lookUp(query: Query): Answer;
}

/** What a source says of a file before it is downloaded. */
export interface Details {
  readonly url: string;
  readonly apiUrl?: string;
  /** Gives the SHA-256 that the source publishes, if it does. */
  readonly checksum?: () => Promise<string | undefined>;
  /** Changes whenever the file does. */
  readonly stamp?: string;
  readonly published?: string;
  readonly preRelease?: boolean;
  /** What the archive must turn out to be. */
  readonly identity?: { readonly id: string; readonly version: string; readonly platform: string };
}

/** One file of an offer. A field is absent where only the archive can tell. */
export interface Build {
  readonly url?: string;
  readonly platform?: string;
  readonly engine?: string;
  /** May cost requests, so it is asked only of builds that matter. */
  details(): Promise<Details>;
}

/** A release as its source lists it. */
export interface Offer {
  /** Perhaps only a guess. The archive has the last word. */
  readonly version?: string;
  readonly builds: readonly [Build, ...Build[]];
  /** Something that the curator should know about the source. */
  readonly remark?: string;
}

/** Newest first, and fetched only as far as they are read. */
export type Offers = AsyncIterable<Offer> | Iterable<Offer>;

export function once<Result>(work: () => Promise<Result>): () => Promise<Result> {
  let result: Promise<Result> | undefined;
  return () => (result ??= work());
}
