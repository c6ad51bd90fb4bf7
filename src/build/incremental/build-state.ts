import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { hashBytes } from '../../util/hash.ts';
import { EntryCache } from './entry-cache.ts';
import { InputSnapshot, type Input } from './input-snapshot.ts';
import type { Size } from '../../model/catalog.ts';
import type { Problem } from '../../model/problem.ts';
import type { Environment } from '../../util/run-options.ts';
import { defaultCacheFolder } from '../../cache/cache.ts';
import { readStateFile, writeStateFile } from '../../util/state-file.ts';
import { ifIntact, type Written } from '../writer/written.ts';
import { WORK_PREFIX } from '../writer/ownership.ts';

/** A build that got all it asked for, and so would end the same way from the same folder and options. */
export interface Conclusion {
  readonly options: string;
  readonly size: Size;
  readonly problems: readonly Problem[];
}

interface Remembered {
  readonly made: [key: string, files: readonly Written[]][];
  readonly conclusion?: Conclusion & {
    readonly root: string;
    readonly readings: readonly Input[];
  };
}

/**
 * What the last build into one folder did. It lies in the cache, because the output must not depend on
 * its history, and it only ever spares work: every file that it speaks of is checked.
 */
export class BuildState {
  readonly #root: string;
  readonly #readings: InputSnapshot;
  readonly #out: string;
  readonly #cache: string;
  #last: Remembered | undefined;

  constructor(root: string, out: string, env: Environment) {
    this.#root = root;
    this.#readings = new InputSnapshot(root);
    this.#out = out;
    this.#cache = defaultCacheFolder(env);
  }

  get made(): Map<string, readonly Written[]> {
    return new Map(this.#recall().made);
  }

  /** The last build, if neither its input nor its output has changed since. */
  async repeated(options: string): Promise<(Conclusion & { files: number }) | undefined> {
    const { made, conclusion } = this.#recall();
    if (conclusion?.root !== this.#root || conclusion.options !== options) return undefined;
    if (readdirSync(this.#out).some((name) => name.startsWith(WORK_PREFIX))) return undefined;
    if (!this.#readings.areCurrent(conclusion.readings)) return undefined;
    const files = made.flatMap(([, written]) => written);
    // The manifest is among them, but is not counted.
    return (await ifIntact(this.#out, files)) && { ...conclusion, files: files.length - 1 };
  }

  /** Whether the registry folder still shows what this build read from it. */
  isInputCurrent(): boolean {
    return new InputSnapshot(this.#root).areCurrent(this.#readings.list);
  }

  memos(): EntryCache {
    return new EntryCache(
      this.#readings,
      readStateFile(this.#noteOn('registries', this.#root)) as unknown[] | undefined,
    );
  }

  keepMemos({ list, areWorthKeeping }: EntryCache): void {
    if (areWorthKeeping) writeStateFile(this.#noteOn('registries', this.#root), list);
  }

  remember(
    made: ReadonlyMap<string, readonly Written[]>,
    conclusion: Conclusion | undefined,
  ): void {
    const remembered: Remembered = {
      made: [...made],
      conclusion: conclusion && { ...conclusion, root: this.#root, readings: this.#readings.list },
    };
    writeStateFile(this.#noteOn('builds', this.#out), remembered);
  }

  #recall(): Remembered {
    this.#last ??= (
      existsSync(this.#out) ? readStateFile(this.#noteOn('builds', this.#out)) : undefined
    ) as Remembered | undefined;
    return this.#last ?? { made: [] };
  }

  #noteOn(kind: string, folder: string): string {
    return join(this.#cache, kind, hashBytes(realpathSync(folder)).sha256);
  }
}
