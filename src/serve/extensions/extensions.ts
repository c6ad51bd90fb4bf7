import { extensionIdOf, type GalleryExtension } from '../../formats/gallery.ts';
import { withHeldBack } from '../../formats/gallery-builds.ts';
import { compareText, fold } from '../../util/text.ts';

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
  readonly id: string;
  readonly name: string;
  readonly title: string;
  readonly publisher: string;
  readonly text: string;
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

  constructor(extensions: readonly GalleryExtension[], heldBack: readonly GalleryExtension[] = []) {
    this.#heldBack = new Map(heldBack.map((it) => [extensionIdOf(it).toLowerCase(), it]));
    this.#rows = extensions.map(toRow).sort((a, b) => compareText(a.title, b.title));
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

  /** By id. Without a publisher, all of them. */
  list(publisher?: string): GalleryExtension[] {
    return this.#rows
      .filter((row) => publisher === undefined || row.publisher === publisher.toLowerCase())
      .sort((a, b) => compareText(a.id, b.id))
      .map((row) => row.extension);
  }

  search({ text = '', categories = [], tags = [], sortBy, order }: Search): GalleryExtension[] {
    const folded = fold(text.slice(0, MAX_TEXT_LENGTH));
    const publisher = PUBLISHER.exec(folded)?.slice(1).join('');
    const phrase = folded.replace(PUBLISHER, '').replaceAll('"', '').trim();
    const words = phrase.match(/\S+/g) ?? [];
    const [anyCategory, anyTag] = [matcher(categories), matcher(tags)];
    const rows = this.#rows.filter(
      (row) =>
        words.every((word) => row.text.includes(word)) &&
        (!publisher || row.publisher === publisher) &&
        anyCategory(row.categories) &&
        anyTag(row.tags),
    );

    if (sortBy) {
      const sign = (order ?? ORDERS[sortBy]) === 'asc' ? 1 : -1;
      return rows
        .sort((a, b) => sign * compareText(a[sortBy], b[sortBy]))
        .map((row) => row.extension);
    }
    return rows
      .map((row) => ({ extension: row.extension, rank: rankOf(row, phrase, words) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ extension }) => extension);
  }
}

function toRow(extension: GalleryExtension): Row {
  const [id, title] = [extensionIdOf(extension).toLowerCase(), fold(extension.displayName)];
  const tags = extension.tags.map(fold);
  const dates = extension.builds.map((build) => build.published).sort();
  return {
    extension,
    id,
    name: extension.name.toLowerCase(),
    title,
    publisher: extension.publisher.toLowerCase(),
    text: [
      id,
      id.replace('.', '/'),
      title,
      fold(extension.description),
      ...tags.filter((tag) => !tag.startsWith('__')),
    ].join('\n'),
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
