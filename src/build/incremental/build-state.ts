import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { defaultCacheFolder } from '../../cache/cache.ts';
import type { LoadCache } from '../../load/load-cache.ts';
import type { Size } from '../../model/catalog.ts';
import type { Problem } from '../../model/problem.ts';
import { hashBytes } from '../../util/hash.ts';
import { readStateFile, writeStateFile } from '../../util/state-file.ts';
import type { BuildJob } from '../job.ts';
import { WORK_PREFIX } from '../writer/ownership.ts';
import { ifIntact, type FilesByInput, type WrittenFile } from '../writer/written-file.ts';
import { EntryCache, type CachedEntry } from './entry-cache.ts';
import { areCurrent, type InputDigest } from './input-snapshot.ts';

/** How a build ended that got all it asked for, and so would end the same way again. */
export interface Summary {
  readonly size: Size;
  readonly problems: readonly Problem[];
}

interface Stored {
  readonly files: [input: string, files: readonly WrittenFile[]][];
  readonly repeatable?: Summary & { readonly job: string; readonly inputs: readonly InputDigest[] };
}

/**
 * All that a build remembers for the next, and the only way in to this folder. It lies in the cache, because
 * the output must not depend on its history. Every file that it speaks of is checked before it is believed.
 */
export class BuildState {
  readonly #job: BuildJob;
  readonly #stored: Stored;
  #entries: EntryCache | undefined;

  constructor(job: BuildJob) {
    this.#job = job;
    const stored = existsSync(job.out)
      ? readStateFile(this.#pathFor('builds', job.out))
      : undefined;
    this.#stored = (stored as Stored | undefined) ?? { files: [] };
  }

  /** The last build's summary, if neither its input nor its output has changed since. */
  async ifUnchanged(): Promise<(Summary & { fileCount: number }) | undefined> {
    const { root, out } = this.#job;
    const { files, repeatable } = this.#stored;
    if (repeatable?.job !== this.#jobKey()) return undefined;
    if (readdirSync(out).some((name) => name.startsWith(WORK_PREFIX))) return undefined;
    const all = files.flatMap(([, written]) => written);
    if (!areCurrent(root, repeatable.inputs) || !(await ifIntact(out, all))) return undefined;
    // The manifest is among them, but is not counted.
    return { ...repeatable, fileCount: all.length - 1 };
  }

  /** For loading the registry. */
  get loadCache(): LoadCache {
    return this.#entryCache();
  }

  /** Whether the registry folder still has what was loaded from it. */
  isInputCurrent(): boolean {
    return areCurrent(this.#job.root, this.#entryCache().inputs);
  }

  /** For the writer: the files that the last build made of each input. */
  get earlierFiles(): FilesByInput {
    return new Map(this.#stored.files);
  }

  /** Without a summary, the next build runs even if nothing has changed. */
  save(files: FilesByInput, summary: Summary | undefined): void {
    const { inputs, entries } = this.#entryCache();
    const stored: Stored = {
      files: [...files],
      repeatable: summary && { ...summary, job: this.#jobKey(), inputs },
    };
    writeStateFile(this.#pathFor('builds', this.#job.out), stored);
    writeStateFile(this.#pathFor('registries', this.#job.root), entries);
  }

  #entryCache(): EntryCache {
    const { root } = this.#job;
    return (this.#entries ??= new EntryCache(
      root,
      readStateFile(this.#pathFor('registries', root)) as CachedEntry[] | undefined,
    ));
  }

  #jobKey(): string {
    return JSON.stringify([this.#job.root, this.#job.overrides]);
  }

  #pathFor(kind: string, folder: string): string {
    return join(defaultCacheFolder(this.#job.env), kind, hashBytes(realpathSync(folder)).sha256);
  }
}
