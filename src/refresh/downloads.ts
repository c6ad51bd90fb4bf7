import { readFile } from 'node:fs/promises';
import * as z from 'zod';
import { readDefinitionText } from '../archive/definition.ts';
import { withFlaws } from '../archive/flaws.ts';
import { withPackage } from '../archive/package.ts';
import { describeBytes, imageTypeOf } from '../archive/sniff.ts';
import { parseTimestamp } from '../model/dates.ts';
import { attempt, Fault } from '../model/fault.ts';
import { LIMITS } from '../model/limits.ts';
import {
  lockedArchiveSchema,
  lockSchema,
  type LockedArchive,
  type LockedDefinition,
  type LockedIcon,
} from '../model/schemas/lock.ts';
import { sameIgnoringCase } from '../model/text.ts';
import type { Shelf } from '../store/cache.ts';
import { download, fromEitherAddress, validatorsSchema, type Download } from '../store/download.ts';
import type { Details, SourceContext } from './sources/source.ts';

const NOT_LOCKED = 'Nothing of it was kept. Check the address, or block this version.';

/** An archive as it is at its address now. Its date is absent if nothing tells it. */
export type Fetched = Omit<LockedArchive, 'published'> & { readonly published?: string };

/** How one kind of file is checked, and what is remembered of it. */
interface Kind<Facts> {
  readonly name: string;
  readonly limit: number;
  readonly shelf?: Shelf;
  readonly schema: z.ZodType<Facts>;
  read(path: string, got: Download): Promise<Facts>;
}

const archiveFacts = lockedArchiveSchema
  .omit({ url: true, apiUrl: true })
  .partial({ published: true });

const ARCHIVE: Kind<z.output<typeof archiveFacts>> = {
  name: 'archive',
  limit: LIMITS.archiveBytes,
  shelf: 'archives',
  schema: archiveFacts,
  read: (path, { sha256, size, validators }) =>
    withPackage(path, async (found, zip) => ({
      sha256,
      size,
      contentsSha256: await zip.verify(),
      published: parseTimestamp(validators.lastModified) ?? found.modified,
      extension: await withFlaws(found, zip),
    })),
};

const DEFINITION: Kind<Omit<LockedDefinition, 'url'>> = {
  name: 'definition',
  limit: LIMITS.archiveBytes,
  schema: lockSchema.shape.definitions.unwrap().element.omit({ url: true }),
  read: async (path, { sha256, size }) => ({
    sha256,
    size,
    lines: (await readDefinitionText(path)).split('\n'),
  }),
};

const ICON: Kind<Omit<LockedIcon, 'url'>> = {
  name: 'icon',
  limit: LIMITS.imageBytes,
  shelf: 'files',
  schema: lockSchema.shape.icons.unwrap().element.omit({ url: true }),
  async read(path, { sha256, size }) {
    const bytes = await readFile(path);
    const type = imageTypeOf(bytes);
    if (type) return { sha256, size, type };
    throw badDownload(
      `It is not an image but ${describeBytes(bytes.subarray(0, 4096), size)}.`,
      'Correct the address.',
    );
  },
};

/** Finds out what is at an address, and downloads it only if nothing cheaper can tell. */
export class Downloads {
  /** How many archives came over the network. */
  archiveCount = 0;
  readonly #context: SourceContext;
  readonly #pending = new Map<string, Promise<unknown>>();

  constructor(context: SourceContext) {
    this.#context = context;
  }

  /** `locked` is what the lock has for this build, perhaps under another address. */
  async archive(details: Details, locked?: LockedArchive): Promise<Fetched> {
    const { url, apiUrl } = details;
    const sha256 = await details.checksum?.();
    if (locked && locked.sha256 === sha256) return { ...locked, url, apiUrl };
    const facts = await this.#fetch(ARCHIVE, details, sha256, ({ extension }) => {
      checkIdentity(extension, details.identity);
    });
    if (locked?.sha256 === facts.sha256) return { ...locked, url, apiUrl };
    return { ...facts, url, apiUrl, published: details.published ?? facts.published };
  }

  async definition(url: string): Promise<LockedDefinition> {
    return { url, ...(await this.#fetch(DEFINITION, { url })) };
  }

  async icon(url: string): Promise<LockedIcon> {
    return { url, ...(await this.#fetch(ICON, { url })) };
  }

  #fetch<Facts extends { sha256: string }>(
    kind: Kind<Facts>,
    details: Details,
    sha256?: string,
    check?: (facts: Facts) => void,
  ): Promise<Facts> {
    const key = JSON.stringify([kind.name, details.url, sha256, details.identity]);
    if (!this.#pending.has(key))
      this.#pending.set(key, this.#recallOrGet(kind, details, sha256, check));
    return this.#pending.get(key) as Promise<Facts>;
  }

  async #recallOrGet<Facts extends { sha256: string }>(
    kind: Kind<Facts>,
    details: Details,
    sha256: string | undefined,
    check: (facts: Facts) => void = () => undefined,
  ): Promise<Facts> {
    const { http, cache } = this.#context;
    const { stamp } = details;
    const key = `${kind.name} ${details.url}`;
    const last = cache.read(
      key,
      z.object({ facts: kind.schema, validators: validatorsSchema, stamp: z.string().optional() }),
    );
    const isCurrent = sha256
      ? last?.facts.sha256 === sha256
      : stamp !== undefined && last?.stamp === stamp;
    const validators = (sha256 ?? stamp) === undefined ? last?.validators : undefined;

    const fetch = (url: string) =>
      cache.withScratchFile(async (path) => {
        const got = await download(http, url, path, {
          limit: kind.limit,
          validators,
          gunzip: kind.shelf !== undefined,
        });
        if (!got) return undefined;
        if (kind.shelf === 'archives') this.archiveCount++;
        const facts = await kind.read(path, got);
        checkChecksum(got.sha256, sha256 ?? got.announced);
        check(facts);
        if (kind.shelf) cache.keepFile(kind.shelf, path, got);
        cache.write(key, { facts, validators: got.validators, stamp });
        return facts;
      });
    const fresh = isCurrent
      ? undefined
      : await attempt(() => fromEitherAddress(http, details, fetch));
    if (fresh instanceof Fault)
      throw fresh.code === 'invalid-archive' ? badDownload(fresh.message) : fresh;
    const facts = fresh ?? last?.facts;
    if (!facts) throw new Error(`${details.url} was neither downloaded nor remembered.`);
    check(facts);
    return facts;
  }
}

function badDownload(message: string, fix = NOT_LOCKED): Fault {
  return new Fault({ code: 'bad-download', message, fix });
}

function checkChecksum(actual: string, published: string | undefined): void {
  if (published === undefined || published === actual) return;
  throw badDownload(
    `Its SHA-256 is ${actual}, but the published checksum is ${published.slice(0, 64)}.`,
  );
}

function checkIdentity(actual: LockedArchive['extension'], wanted: Details['identity']): void {
  const describe = (it: NonNullable<Details['identity']>) =>
    `${it.id} ${it.version} (${it.platform})`;
  if (!wanted || sameIgnoringCase(describe(actual), describe(wanted))) return;
  throw badDownload(`It should be ${describe(wanted)}, but the archive is ${describe(actual)}.`);
}
