import * as z from 'zod';
import { getOrInsert } from '../util/collections.ts';
import { fileMatches, type Fingerprint } from '../util/hash.ts';
import { extractContents } from '../archive/contents.ts';
import { attempt, Fault } from '../model/fault.ts';
import { LIMITS } from '../model/limits.ts';
import { detailsSchema, type ArchiveDetails } from '../inspect/details.ts';
import type { Inspected } from '../inspect/inspect.ts';
import { inspectArchive } from '../inspect/pool.ts';
import type { Inspection } from '../model/schemas/inspection.ts';
import type { Http } from '../net/http.ts';
import type { Cache, CacheArea } from './cache.ts';
import { RECORD_KEYS } from './record-keys.ts';

/** Bytes that a lock names by hash, with where they can be had. */
export interface StoredBytes extends Fingerprint {
  readonly url: string;
  readonly apiUrl?: string;
  /** Set if they lie in the registry folder. */
  readonly localPath?: string;
  /** Where an earlier build may have left them. It is checked before it is used. */
  readonly copyAt?: string;
  /** Where a deployed registry may still have them, once their source has not. */
  readonly deployedAt?: string;
}

/** A smaller archive is read again as quickly as its record would be. */
const CACHED_DETAILS_FROM = 16 * 1024;

const contentsSchema = z.array(
  z.object({
    role: z.string(),
    type: z.string().regex(/^[a-z]+$/),
    sha256: z.string().regex(/^[0-9a-f]{64}$/),
    size: z.int(),
    isMarkdown: z.boolean().optional(),
    properties: z.record(z.string(), z.string()).optional(),
  }),
);

/** A member of an archive, as a file in the cache. */
export type StoredFile = z.output<typeof contentsSchema>[number] & { readonly path: string };

/** Turns hashes into files: from the cache if it has them, else from their source, and checked. */
export class Store {
  readonly #open: () => Cache;
  readonly #connect: (() => Promise<Http>) | undefined;
  readonly #pending = new Map<string, Promise<unknown>>();

  /** Without `connect` it is offline. */
  constructor(open: () => Cache, connect?: () => Promise<Http>) {
    this.#open = open;
    this.#connect = connect;
  }

  get #cache(): Cache {
    return this.#open();
  }

  archive(wanted: StoredBytes): Promise<string> {
    return this.#fetch('archives', wanted);
  }

  icon(wanted: StoredBytes): Promise<string> {
    return this.#fetch('files', wanted);
  }

  /** The manifest, documents, icon and pictures of an archive. */
  contents(wanted: StoredBytes): Promise<StoredFile[]> {
    const key = RECORD_KEYS.contents(wanted.sha256);
    return this.#once(`${key} ${wanted.url}`, async () => {
      const known = await this.#findContents(key);
      if (known) return known;
      const files: StoredFile[] = [];
      await extractContents(await this.archive(wanted), ({ bytes, ...file }) => {
        files.push({ ...file, ...this.#cache.keepBytes(bytes) });
      });
      this.#cache.write(key, contentsSchema.parse(files));
      return files;
    });
  }

  /** What an archive can do. The result may go into git, so it comes from the bytes and never from a cached record. */
  inspection(wanted: StoredBytes): Promise<Inspection> {
    return this.#once(
      `inspection ${wanted.sha256}`,
      async () => (await this.inspect(wanted)).inspection,
    );
  }

  /** An archive's files and strings. These are only shown, so a cached record will do. */
  async details(wanted: StoredBytes): Promise<ArchiveDetails> {
    const key = RECORD_KEYS.details(wanted.sha256);
    const known =
      wanted.size >= CACHED_DETAILS_FROM ? this.#cache.read(key, detailsSchema) : undefined;
    return known ?? (await this.inspect(wanted)).details;
  }

  /** Reads all files of an archive. */
  async inspect(wanted: StoredBytes): Promise<Inspected> {
    const found = await inspectArchive(await this.archive(wanted));
    if (wanted.size >= CACHED_DETAILS_FROM)
      this.#cache.write(RECORD_KEYS.details(wanted.sha256), found.details);
    return found;
  }

  async #findContents(key: string): Promise<StoredFile[] | undefined> {
    const listed = this.#cache.read(key, contentsSchema);
    const files: StoredFile[] = [];
    for (const file of listed ?? []) {
      const path = await this.#once(file.sha256, () => this.#cache.find('files', file));
      if (path === undefined) return undefined;
      files.push({ ...file, path });
    }
    return listed && files;
  }

  #fetch(area: CacheArea, wanted: StoredBytes): Promise<string> {
    return this.#once(`${area} ${wanted.sha256} ${wanted.url}`, async () => {
      const known = wanted.localPath ?? (await this.#cache.find(area, wanted));
      if (known !== undefined) return known;
      if (wanted.copyAt && (await fileMatches(wanted.copyAt, wanted))) return wanted.copyAt;
      if (!this.#connect) {
        throw new Fault({
          code: 'left-out',
          message: 'The build is offline, and the cache does not have the file.',
          fix: 'Build once without --offline, or bring the cache from a machine that did.',
        });
      }
      const http = await this.#connect();
      const { download, fromEitherAddress } = await import('./download.ts');
      const isArchive = area === 'archives';
      const options = { limit: isArchive ? LIMITS.archiveBytes : LIMITS.imageBytes, gunzip: true };
      const fetchFrom = (url: string) =>
        this.#cache.withScratchFile(async (path) => {
          const got = await download(http, url, path, options);
          if (got?.sha256 === wanted.sha256) return this.#cache.keepFile(area, path, wanted);
          throw new Fault({
            code: 'changed-bytes',
            message: 'Its address now gives other bytes than the locked ones.',
            fix: 'Run "pegboard refresh" to see what changed.',
          });
        });
      const found = await attempt(() => fromEitherAddress(http, wanted, fetchFrom));
      if (!(found instanceof Fault)) return found;
      const { deployedAt } = wanted;
      if (deployedAt === undefined) throw found;
      const copy = await attempt(() => fetchFrom(deployedAt));
      if (!(copy instanceof Fault)) return copy;
      const message = `${found.message} The deployed registry has no copy to give either: ${copy.message}`;
      throw new Fault({ code: found.code, message, fix: found.fix });
    });
  }

  #once<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    return getOrInsert(this.#pending, key, work) as Promise<Result>;
  }
}
