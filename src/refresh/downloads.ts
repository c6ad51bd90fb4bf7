import { stat } from 'node:fs/promises';
import * as z from 'zod';
import { getOrInsert } from '../util/collections.ts';
import { hashBytes } from '../util/hash.ts';
import { unlessFuture } from '../util/dates.ts';
import { attempt, Fault } from '../model/fault.ts';
import type { LockedArchive } from '../model/schemas/lock.ts';
import { sameIgnoringCase } from '../util/text.ts';
import { parseUrl } from '../model/urls.ts';
import {
  download,
  fromEitherAddress,
  isPublic,
  validatorsSchema,
  type Validators,
} from '../cache/download.ts';
import type { CacheTrust } from './cache-trust.ts';
import { ARCHIVE, badDownload, NOT_LOCKED, type FileKind } from './file-kinds.ts';
import type { FileMetadata, SourceContext } from './sources/source.ts';
import { RECORD_KEYS } from '../cache/record-keys.ts';

/** An archive as it is at its address now. Its date is absent if nothing tells it. */
export type Fetched = Omit<LockedArchive, 'published'> & { readonly published?: string };

interface Hashed {
  readonly sha256: string;
}

/** A file's facts and their origin: a cached `record`, its `bytes`, or a download that `anyone` could make. */
interface KnownFile<Facts> {
  readonly facts: Facts;
  readonly from: 'record' | 'bytes' | 'anyone';
}

interface FileRequest<Facts> {
  readonly kind: FileKind<Facts>;
  readonly metadata: FileMetadata;
  /** The SHA-256 that the source publishes. */
  readonly checksum?: string;
  readonly check?: (facts: Facts) => void;
}

/** The cache records that this process wrote. They are trusted, so `add` downloads an archive only once. */
const writtenHere = new Set<string>();

/** Finds out what is at an address, and downloads it only if nothing cheaper can tell. */
export class Downloads {
  /** How many archives came over the network. */
  archiveCount = 0;
  readonly #context: SourceContext;
  readonly #now: number;
  readonly #pending = new Map<string, Promise<unknown>>();

  constructor(context: SourceContext, now: number) {
    this.#context = context;
    this.#now = now;
  }

  /** The facts of the archive at an address. `locked` is the lock's item for this build, perhaps at another address. */
  async archive(
    metadata: FileMetadata,
    locked: LockedArchive | undefined,
    trust: CacheTrust,
  ): Promise<Fetched> {
    const { url, apiUrl, absence } = metadata;
    if (absence) throw absence;
    const checksum = await metadata.checksum?.(locked?.sha256);
    const check = ({ extension }: Pick<Fetched, 'extension'>) => {
      checkIdentity(extension, metadata.identity);
    };
    const { facts, from } =
      locked && locked.sha256 === checksum
        ? { facts: locked }
        : await this.#find({ kind: ARCHIVE, metadata, checksum, check }, locked, trust);
    const isLocked = locked?.sha256 === facts.sha256;
    const isKnownPublic =
      from === 'anyone' || (isLocked && locked.url === url && !locked.needsLogin);
    const needsLogin = isKnownPublic ? undefined : await this.#needsLogin(metadata, locked);
    if (isLocked) return { ...locked, url, apiUrl, needsLogin };
    const published = unlessFuture(metadata.published, this.#now) ?? facts.published;
    return { ...facts, url, apiUrl, needsLogin, published };
  }

  /** The facts of an icon or a definition at an address. */
  async file<Facts extends Hashed>(
    kind: FileKind<Facts>,
    url: string,
    locked: Facts | undefined,
    trust: CacheTrust,
  ) {
    const { facts } = await this.#find({ kind, metadata: { url } }, locked, trust);
    return { ...(locked?.sha256 === facts.sha256 ? locked : facts), url };
  }

  /** Whether an archive can be downloaded only with a login, which editors do not have. */
  async #needsLogin(
    { url, apiUrl }: FileMetadata,
    locked?: LockedArchive,
  ): Promise<true | undefined> {
    if (!locked?.needsLogin && !this.#hasLogin(url) && !(apiUrl && this.#hasLogin(apiUrl)))
      return undefined;
    const isOpen = await isPublic(this.#context.http, url);
    return isOpen === undefined ? locked?.needsLogin : !isOpen || undefined;
  }

  /** Whether requests to an address carry a login. Open VSX's token is none: it only raises the rate limit. */
  #hasLogin(address: string): boolean {
    const url = parseUrl(address);
    const login = url && this.#context.http.logins.for(url);
    return login !== undefined && login.source !== 'OPENVSX_TOKEN';
  }

  /** Looks a file up once in a run, and again if the answer came from a cached record that may not be used. */
  async #find<Facts extends Hashed>(
    wanted: FileRequest<Facts>,
    locked: Hashed | undefined,
    trust: CacheTrust,
  ): Promise<KnownFile<Facts>> {
    const { kind, metadata, checksum } = wanted;
    const find = (mayUseRecord: boolean) => {
      const key = [kind.name, metadata.url, checksum, metadata.identity, mayUseRecord];
      const get = () => this.#recallOrGet(wanted, mayUseRecord);
      return getOrInsert(this.#pending, JSON.stringify(key), get) as Promise<KnownFile<Facts>>;
    };
    const found = await find(true);
    if (found.from !== 'record' || found.facts.sha256 === locked?.sha256) return found;
    if (!trust.mayUseRecords) return find(false);
    trust.hasUsedRecords = true;
    return found;
  }

  async #recallOrGet<Facts extends Hashed>(
    wanted: FileRequest<Facts>,
    mayUseRecord: boolean,
  ): Promise<KnownFile<Facts>> {
    const { cache } = this.#context;
    const { kind, metadata, checksum, check } = wanted;
    const { stamp } = metadata;
    const path = checksum && kind.area && (await cache.find(kind.area, { sha256: checksum }));
    if (checksum && path) {
      const got = { sha256: checksum, size: (await stat(path)).size, validators: {} };
      const facts = await kind.read(path, got, this.#now);
      check?.(facts);
      return { facts, from: 'bytes' };
    }

    const last = mayUseRecord ? cache.read(recordKey(wanted), recordSchema(kind)) : undefined;
    const isCurrent = checksum
      ? last?.facts.sha256 === checksum
      : stamp !== undefined && last?.stamp === stamp;
    const validators = (checksum ?? stamp) === undefined ? last?.validators : undefined;
    const fresh = isCurrent ? undefined : await this.#download(wanted, validators);
    if (fresh) return fresh;
    if (!last) throw new Error(`${metadata.url} was neither downloaded nor remembered.`);
    return {
      facts: last.facts,
      from: writtenHere.has(hashOfRecord(wanted, last)) ? 'bytes' : 'record',
    };
  }

  /** Downloads and checks a file. Undefined if the server says that it has not changed. */
  async #download<Facts>(
    wanted: FileRequest<Facts>,
    validators?: Validators,
  ): Promise<KnownFile<Facts> | undefined> {
    const { http, cache } = this.#context;
    const { kind, metadata, checksum, check } = wanted;
    const options = { limit: kind.limit, validators, gunzip: kind.area !== undefined };
    const found = await attempt(() =>
      fromEitherAddress(http, metadata, (url) =>
        cache.withScratchFile(async (path): Promise<KnownFile<Facts> | undefined> => {
          const got = await download(http, url, path, options);
          if (!got) return undefined;
          if (kind.area === 'archives') this.archiveCount++;
          const facts = await kind.read(path, got, this.#now);
          checkChecksum(got.sha256, checksum ?? got.announced);
          check?.(facts);
          if (kind.area) cache.keepFile(kind.area, path, got);
          const record = { facts, validators: got.validators, stamp: metadata.stamp };
          cache.write(recordKey(wanted), record);
          writtenHere.add(hashOfRecord(wanted, record));
          return { facts, from: this.#hasLogin(url) ? 'bytes' : 'anyone' };
        }),
      ),
    );
    if (!(found instanceof Fault)) return found;
    if (found.code !== 'invalid-archive') throw found;
    // A server that wants a login may send its login page with a 200.
    const advice = found.message.includes('HTML page')
      ? ` ${http.logins.advice(new URL(metadata.url))}`
      : '';
    throw badDownload(found.message, NOT_LOCKED + advice);
  }
}

function recordSchema<Facts>({ schema }: FileKind<Facts>) {
  return z.object({ facts: schema, validators: validatorsSchema, stamp: z.string().optional() });
}

function hashOfRecord<Facts>(wanted: FileRequest<Facts>, record: unknown): string {
  const { kind, metadata } = wanted;
  return hashBytes(
    JSON.stringify([metadata.url, metadata.identity, recordSchema(kind).parse(record)]),
  ).sha256;
}

function recordKey<Facts>({ kind, metadata }: FileRequest<Facts>): string {
  return RECORD_KEYS.download(kind.name, metadata.url);
}

function checkChecksum(actual: string, published: string | undefined): void {
  if (published === undefined || published === actual) return;
  throw badDownload(
    `Its SHA-256 is ${actual}, but the published checksum is ${published.slice(0, 64)}.`,
  );
}

function checkIdentity(actual: LockedArchive['extension'], wanted: FileMetadata['identity']): void {
  const describe = (it: NonNullable<FileMetadata['identity']>) =>
    `${it.id} ${it.version} (${it.platform})`;
  if (!wanted || sameIgnoringCase(describe(actual), describe(wanted))) return;
  throw badDownload(`It should be ${describe(wanted)}, but the archive is ${describe(actual)}.`);
}
