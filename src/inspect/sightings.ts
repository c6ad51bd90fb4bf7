import type { CodePlace, Sighting } from '../model/schemas/inspection.ts';
import { distinctBy, getOrInsert } from '../util/collections.ts';
import type { ArchiveDetails } from './details.ts';
import { detach, digestOf, toEvidence, withoutShortNames } from './evidence.ts';
import { isInLibrary } from './file-names.ts';
import type { SourceFile } from './scripts/source-file.ts';

/** Where in an archive something is seen. */
export interface Position {
  readonly file: string;
  /** Whether an entry point reaches the file. */
  readonly isReached: boolean;
  readonly source?: SourceFile;
  readonly offset?: number;
}

interface Use {
  readonly place: CodePlace;
  /** The same for the same code in another release, wherever it has moved. */
  readonly key: string;
}

const [OWN, LIBRARY, UNREACHED] = [0, 1, 2];
const ONLY_IN = [undefined, 'libraries', 'unreached'] as const;
/** For each name and rank. Further uses are only counted. */
const MOST_USES = 60;
const KEY_LENGTH = 80;

function rankOf({ file, isReached, source, offset = 0 }: Position): number {
  return !isReached ? UNREACHED : isInLibrary(file) || source?.libraryAt(offset) ? LIBRARY : OWN;
}

/** Where each of some named things was seen. The extension's own code counts most, and unreached files least. */
export class Sightings {
  readonly #first = new Map<string, { rank: number; sighting: Sighting }>();
  /** For each name, the calls of each rank, and then the imports of each rank. */
  readonly #uses = new Map<string, { kept: Use[]; count: number }[]>();

  get size(): number {
    return this.#first.size;
  }

  get names(): string[] {
    return [...this.#first.keys()];
  }

  /** Whether it was seen in a file that an entry point reaches. */
  isReached(name: string): boolean {
    return (this.#first.get(name)?.rank ?? UNREACHED) < UNREACHED;
  }

  add(name: string, at: Position, text: string | (() => string)): void {
    const rank = rankOf(at);
    if ((this.#first.get(name)?.rank ?? Infinity) <= rank) return;
    const evidence = toEvidence(typeof text === 'string' ? text : text());
    const onlyIn = ONLY_IN[rank];
    const sighting = { name: detach(name), file: at.file, evidence, ...(onlyIn && { onlyIn }) };
    this.#first.set(sighting.name, { rank, sighting });
  }

  addUse(name: string, at: Position, isImport = false): void {
    const { source, offset } = at;
    if (!source || offset === undefined) return;
    const lists = getOrInsert(this.#uses, name, () => []);
    const list = (lists[2 * rankOf(at) + Number(isImport)] ??= { kept: [], count: 0 });
    if (list.count++ >= MOST_USES) return;
    const [code = ''] = source.text.slice(offset, offset + 2 * KEY_LENGTH).split(/[\n;{]/, 1);
    const key = digestOf(
      withoutShortNames(code)
        .replace(/[\s\d()]+/g, '')
        .slice(0, KEY_LENGTH),
    );
    list.kept.push({ place: source.placeAt(offset), key });
  }

  /** The first sighting of a name, with up to `most` of its uses. */
  get(name: string, most: number): Sighting | undefined {
    const first = this.#first.get(name);
    if (!first) return undefined;
    const all = this.#uses.get(name) ?? [];
    // Ranks without a use are holes in the list, which `filter` drops.
    const lists = all.filter((_, index) => index >= 2 * UNREACHED === (first.rank === UNREACHED));
    // Neighbours are mostly alike, and a bundle starts with its libraries, so the uses are taken from all over.
    const kept = lists.flatMap((it) => spread(it.kept, most));
    const uses = distinctBy(
      kept,
      ({ place }) => `${place.file} ${place.line} ${(place.column ?? 0) >> 8}`,
    )
      .slice(0, most)
      .map((it) => it.place);
    const useCount = lists.reduce((sum, it) => sum + it.count, 0);
    return {
      ...first.sighting,
      ...(uses.length > 0 && { uses }),
      ...(uses.length === most && useCount > most && { useCount }),
    };
  }

  /** The calls that an entry point reaches, for finding those that a later release adds. */
  allUses(): ArchiveDetails['uses'] {
    return this.names.flatMap((name) =>
      [OWN, LIBRARY]
        .flatMap((rank) => this.#uses.get(name)?.[2 * rank]?.kept ?? [])
        .map((it) => ({ name, ...it })),
    );
  }
}

/** Up to `most` items at even distances, with the first and the last among them. */
function spread<Item>(items: readonly Item[], most: number): Item[] {
  const step = Math.max(1, (items.length - 1) / Math.max(1, most - 1));
  return Array.from(
    { length: most },
    (_, index) => items[Math.round(index * step)] ?? [],
  ).flat() as Item[];
}
