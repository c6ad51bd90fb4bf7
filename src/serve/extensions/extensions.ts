import { withHeldBack } from '../../formats/gallery-builds.ts';
import { extensionIdOf, type GalleryExtension } from '../../formats/gallery.ts';
import { toSlashedId } from '../../model/ids.ts';
import { getOrInsert, groupBy } from '../../util/collections.ts';
import { compareText, fold } from '../../util/text.ts';
import type { ServedDownload } from '../exchange.ts';
import { TextIndex } from './text-index.ts';

export interface Search {
  readonly text?: string;
  /** Each list matches by any of its items. */
  readonly categories?: readonly string[];
  readonly tags?: readonly string[];
  /** Default: by relevance if there is a text, else by title. */
  readonly sortBy?: keyof typeof ORDERS;
  /** Default: names from A to Z, and dates from the newest. */
  readonly order?: 'asc' | 'desc';
}

/** An extension with its texts in lower case. */
interface Row {
  readonly extension: GalleryExtension;
  /** Its place in the index. */
  readonly number: number;
  readonly id: string;
  readonly name: string;
  readonly title: string;
  readonly publisher: string;
  readonly tags: readonly string[];
  readonly categories: readonly string[];
  readonly created: string;
  readonly updated: string;
}

const ORDERS = { title: 'asc', publisher: 'asc', updated: 'desc', created: 'desc' } as const;
const MAX_TEXT_LENGTH = 200;

/** What an editor sends when someone clicks on a publisher. */
const PUBLISHER = /\bpublisher:(?:"([^"]*)"|(\S*))/;

/** One build's extensions, ready to be looked up and searched. */
export class Extensions {
  /** By title. */
  readonly #rows: readonly Row[];
  readonly #byKey: ReadonlyMap<string, GalleryExtension>;
  readonly #heldBack: ReadonlyMap<string, GalleryExtension>;
  readonly #text: TextIndex;
  // These two are made when they are first needed.
  readonly #orders = new Map<string, readonly Row[]>();
  #downloads: ReadonlyMap<string | undefined, ServedDownload> | undefined;

  constructor(extensions: readonly GalleryExtension[], heldBack: readonly GalleryExtension[] = []) {
    this.#heldBack = new Map(heldBack.map((it) => [extensionIdOf(it).toLowerCase(), it]));
    const rows = extensions.map(toRow);
    this.#text = new TextIndex(rows.map(textOf));
    this.#rows = rows.sort((a, b) => compareText(a.title, b.title));
    this.#byKey = new Map(
      this.#rows.flatMap(({ id, extension }) => [
        [id, extension],
        [extension.uuid, extension],
      ]),
    );
  }

  /** By `publisher.name` or by UUID, in any letter case. */
  find(key: string): GalleryExtension | undefined {
    return this.#byKey.get(key.toLowerCase());
  }

  /** For a request that names a version. */
  findWithHeldBack(id: string): GalleryExtension | undefined {
    const held = this.#heldBack.get(id.toLowerCase());
    return held ? withHeldBack(this.find(id), held) : this.find(id);
  }

  /** The build whose archive lies at this path of the output. */
  downloadAt(path: string): ServedDownload | undefined {
    this.#downloads ??= new Map(
      [...this.list(), ...this.#heldBack.values()].flatMap((extension) =>
        extension.builds.map((build) => [build.path, { extension, build }] as const),
      ),
    );
    return this.#downloads.get(path);
  }

  /** By id. Without a publisher, all of them. */
  list(publisher?: string): GalleryExtension[] {
    const wanted = publisher?.toLowerCase();
    return this.#sorted('id', 'asc')
      .filter((row) => wanted === undefined || row.publisher === wanted)
      .map((row) => row.extension);
  }

  search({ text = '', categories = [], tags = [], sortBy, order }: Search): GalleryExtension[] {
    const folded = fold(text.slice(0, MAX_TEXT_LENGTH));
    const publisher = PUBLISHER.exec(folded)?.slice(1).join('');
    const phrase = folded.replace(PUBLISHER, '').replaceAll('"', '').trim();
    const words = phrase.match(/\S+/g) ?? [];
    const [anyCategory, anyTag] = [matcher(categories), matcher(tags)];
    const hasWords = this.#text.matcher(words);
    const rows = (sortBy ? this.#sorted(sortBy, order ?? ORDERS[sortBy]) : this.#rows).filter(
      (row) =>
        hasWords(row.number) &&
        (!publisher || row.publisher === publisher) &&
        anyCategory(row.categories) &&
        anyTag(row.tags),
    );
    const ranks = [...groupBy(rows, (row) => (sortBy ? 0 : rankOf(row, phrase, words)))];
    const ranked = ranks.sort(([a], [b]) => a - b).map(([, same]) => same);
    return ([] as Row[]).concat(...ranked).map((row) => row.extension);
  }

  #sorted(by: keyof typeof ORDERS | 'id', order: 'asc' | 'desc'): readonly Row[] {
    const sign = order === 'asc' ? 1 : -1;
    return getOrInsert(this.#orders, by + order, () =>
      this.#rows.toSorted((a, b) => sign * compareText(a[by], b[by])),
    );
  }
}

function textOf({ id, title, tags, extension }: Row): string {
  const shown = tags.filter((tag) => !tag.startsWith('__'));
  return [id, toSlashedId(id), title, fold(extension.description), ...shown].join('\n');
}

function toRow(extension: GalleryExtension, number: number): Row {
  const [id, title] = [extensionIdOf(extension).toLowerCase(), fold(extension.displayName)];
  const tags = extension.tags.map(fold);
  const dates = extension.builds.map((build) => build.published).sort();
  return {
    extension,
    number,
    id,
    name: extension.name.toLowerCase(),
    title,
    publisher: extension.publisher.toLowerCase(),
    tags,
    categories: extension.categories.map(fold),
    created: dates[0] ?? '',
    updated: dates.at(-1) ?? '',
  };
}

function matcher(wanted: readonly string[]): (values: readonly string[]) => boolean {
  const folded = new Set(wanted.map(fold));
  return (values) => folded.size === 0 || values.some((value) => folded.has(value));
}

/** Lower is better. What is deprecated comes last, unless it was asked for by id. */
function rankOf(
  { id, name, title, tags, extension }: Row,
  phrase: string,
  words: readonly string[],
): number {
  if (id === phrase) return 0;
  const penalty = extension.deprecated ? 10 : 0;
  if (name === phrase || title === phrase) return penalty + 1;
  if (name.startsWith(phrase) || title.startsWith(phrase)) return penalty + 2;
  if (tags.includes(phrase)) return penalty + 3;
  return penalty + (words.every((word) => id.includes(word) || title.includes(word)) ? 4 : 5);
}
