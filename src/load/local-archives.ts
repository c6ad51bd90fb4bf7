import { realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { withFlaws } from '../archive/flaws.ts';
import { withPackage } from '../archive/package.ts';
import { defaultCacheFolder } from '../cache/cache.ts';
import type { Store, StoredBytes } from '../cache/store.ts';
import { withStore } from '../cache/with-store.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../model/refresh-settings.ts';
import type { Archive, ArchiveFacts } from '../model/archives.ts';
import { attempt, Fault } from '../model/fault.ts';
import { wholeFile } from '../model/problem.ts';
import type { Entry } from '../model/registry.ts';
import { INSPECTION_RULES, type Inspection } from '../model/schemas/inspection.ts';
import type { ReviewRecord } from '../model/schemas/review-record.ts';
import { distinctBy } from '../util/collections.ts';
import { digestOfFile, hashBytes, hashFile } from '../util/hash.ts';
import { once } from '../util/once.ts';
import { readStateFile, writeStateFile } from '../util/state-file.ts';
import type { ArchiveOptions } from './archive-options.ts';
import type { RegistryFolder } from './folder.ts';

/** What the last run read of a registry's archives. */
interface Stored {
  /** By `digestOfFile`. */
  readonly facts: Record<string, ArchiveFacts>;
  /** By the archive's hash. */
  readonly inspections: Record<string, Inspection>;
}

/** Reads each archive in the registry folder once, and remembers in the cache what it found. */
export class LocalArchives {
  readonly #folder: RegistryFolder;
  readonly #options: ArchiveOptions;
  readonly #read = new Map<string, ArchiveFacts | Fault>();
  readonly #found: Stored = { facts: {}, inspections: {} };
  readonly #stored = once(
    () => (readStateFile(this.#statePath) as Stored | undefined) ?? { facts: {}, inspections: {} },
  );
  #hasNews = false;

  constructor(folder: RegistryFolder, options: ArchiveOptions) {
    this.#folder = folder;
    this.#options = options;
  }

  /** `source` must come from `RegistryFolder.find`, which tells a build's cache that the file is an input. */
  async read(source: string): Promise<ArchiveFacts | Fault> {
    const result = this.#read.get(source) ?? (await attempt(() => this.#factsOf(source)));
    this.#read.set(source, result);
    return result;
  }

  wasRead(source: string): boolean {
    return this.#read.has(source);
  }

  /** The entries with an inspection for each archive in the folder: from its record, the cache or its scripts. */
  async inspect(entries: readonly Entry[], records: readonly ReviewRecord[]): Promise<Entry[]> {
    const known = new Map(
      records.flatMap(({ sha256, inspection }) =>
        inspection?.rules === INSPECTION_RULES ? [[sha256, inspection] as const] : [],
      ),
    );
    const local = entries.flatMap(({ release }) =>
      release.archives.flatMap(({ file, facts }) =>
        file && facts ? { ...facts, url: '', localPath: file.source } : [],
      ),
    );
    const due = distinctBy(local, (it) => it.sha256).filter((it) => !known.has(it.sha256));
    // The largest start first, so that no core is left with one at the end.
    due.sort((a, b) => b.size - a.size);
    await withStore(DEFAULT_REFRESH_SETTINGS, { ...this.#options, offline: true }, (store) =>
      Promise.all(
        due.map(async (archive) => {
          const inspection = await this.#inspectionOf(archive, store);
          if (inspection) known.set(archive.sha256, inspection);
        }),
      ),
    );
    const withInspection = (it: Archive): Archive =>
      it.file && it.facts
        ? { ...it, facts: { ...it.facts, inspection: known.get(it.facts.sha256) } }
        : it;
    return entries.map((entry) =>
      entry.release.archives.some((it) => it.file)
        ? {
            ...entry,
            release: { ...entry.release, archives: entry.release.archives.map(withInspection) },
          }
        : entry,
    );
  }

  save(): void {
    if (this.#hasNews && this.#options.copyOf === undefined)
      writeStateFile(this.#statePath, this.#found);
  }

  get #statePath(): string {
    const { env = process.env, copyOf = this.#folder.root } = this.#options;
    const { sha256 } = hashBytes(`archives ${realpathSync(copyOf)}`);
    return join(defaultCacheFolder(env), 'registries', sha256);
  }

  async #factsOf(source: string): Promise<ArchiveFacts> {
    const digest = digestOfFile(source);
    const stored = this.#stored().facts[digest];
    this.#hasNews ||= !stored;
    return (this.#found.facts[digest] = stored ?? (await readArchiveFacts(source)));
  }

  async #inspectionOf(
    archive: StoredBytes & { localPath: string },
    store: Store,
  ): Promise<Inspection | undefined> {
    const { sha256, localPath: source } = archive;
    const { scripts } = this.#options;
    const stored = scripts === 'always' ? undefined : this.#stored().inspections[sha256];
    if (stored) return (this.#found.inspections[sha256] = stored);
    if (scripts === 'never') return undefined;
    const found = await attempt(() => store.inspection(archive));
    if (found instanceof Fault) {
      this.#folder.problems.error(wholeFile(relative(this.#folder.root, source)), found);
      return undefined;
    }
    this.#hasNews = true;
    return (this.#found.inspections[sha256] = found);
  }
}

export async function readArchiveFacts(source: string): Promise<ArchiveFacts> {
  try {
    return await withPackage(source, async (found, zip) => ({
      ...(await hashFile(source)),
      published: found.modified,
      extension: await withFlaws(found, zip),
    }));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EACCES' && code !== 'EPERM') throw error;
    const message = `It cannot be read (${code}).`;
    throw new Fault({ code: 'unreadable-file', message, fix: 'Check its permissions.' });
  }
}
