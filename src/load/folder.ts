import { readdirSync, readFileSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { isAbsolute, join, posix, relative, sep } from 'node:path';
import { UsageError, wholeFile, type Problems } from '../model/problem.ts';
import { compareText, sameIgnoringCase } from '../util/text.ts';
import { LIMITS } from '../model/limits.ts';
import type { LoadCache } from './load-cache.ts';
import { toSourceText, tooLong } from './read-text.ts';
import type { SourceText } from './source-text.ts';

export interface Listing {
  readonly path: string;
  readonly files: readonly string[];
  readonly folders: readonly string[];
}

export interface FoundFile {
  readonly source: string;
  readonly size: number;
}

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== '..' && !isAbsolute(route);
}

export function visibleItems(path: string, pattern: RegExp | undefined): Dirent[] {
  return readdirSync(path, { withFileTypes: true }).filter(
    ({ name }) => !name.startsWith('.') && (pattern?.test(name) ?? true),
  );
}

/** All access to a registry's files. Paths are relative to it, and none leads out of it. */
export class RegistryFolder {
  readonly root: string;
  readonly problems: Problems;
  readonly #cache: LoadCache | undefined;

  constructor(path: string, problems: Problems, cache?: LoadCache) {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
      throw new UsageError(`"${path}" is not a folder. Name the folder that holds plugins/.`);
    }
    this.root = realpathSync.native(path);
    this.problems = problems;
    this.#cache = cache;
  }

  /** Lists a folder, sorted and without hidden files, so that every machine sees the same. `pattern` must ignore case. */
  list(path: string, pattern?: RegExp): Listing {
    const files: string[] = [];
    const folders: string[] = [];
    const items = this.#attempt(path, () => visibleItems(`${this.root}/${path}`, pattern));
    if (items) this.#cache?.record({ kind: 'listing', path, pattern, items });
    for (const item of items ?? []) {
      const kind = item.isSymbolicLink() ? this.#follow(posix.join(path, item.name)) : item;
      if (kind?.isFile()) files.push(item.name);
      else if (kind?.isDirectory()) folders.push(item.name);
    }
    return { path, files: files.sort(compareText), folders: folders.sort(compareText) };
  }

  isBlank(): boolean {
    return readdirSync(this.root).every(
      (name) => name.startsWith('.') || ['out', 'lock'].includes(name),
    );
  }

  /** The path of the listed file with this name, in any letter case and as `.yaml` or `.yml`. */
  pick(listing: Listing, name: string): string | undefined {
    const [first, ...others] = listing.files.filter((file) =>
      sameIgnoringCase(file.replace(/\.yml$/i, '.yaml'), name),
    );
    if (first === undefined) return undefined;
    for (const other of others) {
      this.problems.error(wholeFile(posix.join(listing.path, other)), {
        code: 'ambiguous-file',
        message: `This file and ${first} beside it are both the folder's ${name}.`,
        fix: 'Delete one of the two.',
      });
    }
    return posix.join(listing.path, first);
  }

  /** A regular file that someone named, unless it is absent, hidden or outside the registry. */
  find(path: string): FoundFile | undefined {
    if (path.split('/').some((part) => part.startsWith('.'))) return undefined;
    this.#recordFile(path);
    try {
      const source = realpathSync.native(join(this.root, path));
      const stats = statSync(source);
      const usable = stats.isFile() && this.#mayRead(source);
      return usable ? { source, size: stats.size } : undefined;
    } catch {
      return undefined;
    }
  }

  readText(path: string, maxBytes: number = LIMITS.textBytes): SourceText | undefined {
    const absolute = `${this.root}/${path}`;
    const bytes = this.#attempt(path, () => {
      if (statSync(absolute).size <= maxBytes) return readFileSync(absolute);
      this.problems.error(wholeFile(path), tooLong(maxBytes));
      return undefined;
    });
    if (bytes) this.#cache?.record({ kind: 'text', path, bytes });
    return bytes && toSourceText(path, bytes, this.problems);
  }

  /** Tells the load cache of a file that is read without `readText`, such as an archive. */
  #recordFile(path: string): void {
    this.#cache?.record({ kind: 'file', path });
  }

  /** Calls `read` through the load cache, if there is one. */
  cached<Value>(
    key: string,
    read: () => Promise<Value>,
    isCacheable: (value: Value) => boolean,
  ): Promise<Value> {
    return this.#cache ? this.#cache.cached(this.problems, key, read, isCacheable) : read();
  }

  /** Whether a file is in the registry and not hidden, as `.git` and `.env` are. Kubernetes' `..data` is allowed. */
  #mayRead(realPath: string): boolean {
    const parts = relative(this.root, realPath).split(sep);
    return isInside(this.root, realPath) && !parts.some((part) => /^\.[^.]/.test(part));
  }

  #follow(link: string): Pick<Dirent, 'isFile' | 'isDirectory'> | undefined {
    this.#recordFile(link);
    return this.#attempt(link, () => {
      const target = realpathSync.native(join(this.root, link));
      const loops = isInside(target, realpathSync.native(join(this.root, posix.dirname(link))));
      if (this.#mayRead(target) && !loops) return statSync(target);
      this.problems.error(wholeFile(link), {
        code: 'unreadable-file',
        message: `This symbolic link leads ${loops ? 'back to a folder above it' : 'to a hidden file or out of the registry'}.`,
        fix: 'Replace it with a copy of what it points to, or delete it.',
      });
      return undefined;
    });
  }

  #attempt<Result>(path: string, read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      this.problems.error(wholeFile(path), {
        code: 'unreadable-file',
        message: `This cannot be read (${code}).`,
        fix: 'Check its permissions and, for a link, that its target exists.',
      });
      return undefined;
    }
  }
}
