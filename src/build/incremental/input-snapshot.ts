import { readdirSync, readFileSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { hashBytes, SMALL_FILE_BYTES, stampOf } from '../../util/hash.ts';

/** A look at the registry folder, and what it showed. A listing may be narrowed to the names that match a pattern. */
export type Input = [
  kind: 'listing' | 'text' | 'file',
  path: string,
  digest: string,
  pattern?: string,
];

export function visibleItems(path: string, pattern: RegExp | undefined): Dirent[] {
  return readdirSync(path, { withFileTypes: true }).filter(
    ({ name }) => !name.startsWith('.') && (pattern?.test(name) ?? true),
  );
}

/** All that one load looks at. While each look shows the same, loading gives the same registry. */
export class InputSnapshot {
  readonly list: Input[] = [];
  readonly #root: string;
  /** What this run has already seen, which it need not ask the disk again. */
  readonly #listings = new Map<string, Dirent[]>();
  readonly #digests = { text: new Map<string, string>(), file: new Map<string, string>() };

  constructor(root: string) {
    this.#root = root;
  }

  takeListing(path: string, pattern: RegExp | undefined): Dirent[] {
    const items = this.#listingOf(path, pattern?.source);
    const digest = digestOf(items);
    this.list.push(pattern ? ['listing', path, digest, pattern.source] : ['listing', path, digest]);
    return items;
  }

  noteText(path: string, bytes: Uint8Array): void {
    this.list.push(['text', path, hashBytes(bytes).sha256]);
  }

  /** Where the path leads, and what is there. */
  noteFile(path: string): void {
    this.list.push(['file', path, this.#digestOf('file', path)]);
  }

  areCurrent(readings: readonly Input[]): boolean {
    try {
      return readings.every(
        ([kind, path, digest, pattern]) =>
          digest ===
          (kind === 'listing'
            ? digestOf(this.#listingOf(path, pattern))
            : this.#digestOf(kind, path)),
      );
    } catch {
      return false;
    }
  }

  /** Frees the memory of what was seen. */
  close(): void {
    for (const seen of [this.#listings, ...Object.values(this.#digests)]) seen.clear();
  }

  #listingOf(path: string, pattern: string | undefined): Dirent[] {
    if (pattern !== undefined)
      return visibleItems(`${this.#root}/${path}`, new RegExp(pattern, 'i'));
    const items = this.#listings.get(path) ?? visibleItems(`${this.#root}/${path}`, undefined);
    this.#listings.set(path, items);
    return items;
  }

  #digestOf(kind: 'text' | 'file', path: string): string {
    const absolute = `${this.#root}/${path}`;
    const digest =
      this.#digests[kind].get(path) ??
      (kind === 'text' ? hashBytes(readFileSync(absolute)).sha256 : digestOfFile(absolute));
    this.#digests[kind].set(path, digest);
    return digest;
  }
}

function digestOf(items: readonly Dirent[]): string {
  const kindOf = (item: Dirent) => (item.isDirectory() ? 'd' : item.isFile() ? 'f' : '?');
  return items
    .map((item) => kindOf(item) + item.name)
    .sort()
    .join('/');
}

/** A large file goes by its stamp. */
function digestOfFile(path: string): string {
  try {
    const real = realpathSync.native(path);
    const stats = statSync(real);
    if (!stats.isFile()) return real;
    return `${real} ${stats.size <= SMALL_FILE_BYTES ? hashBytes(readFileSync(real)).sha256 : stampOf(stats)}`;
  } catch {
    return '';
  }
}
