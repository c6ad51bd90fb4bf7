import type { CustomRecord } from 'pagefind';
import { extensionsOf } from '../../model/archives.ts';
import type { Catalog, Plugin } from '../../model/catalog.ts';
import { groupBy } from '../../util/collections.ts';
import { byDate, byName, FACETS, facetValues } from '../../model/facets.ts';
import type { Release } from '../../model/release.ts';
import type { FileType } from '../../model/schemas/api.ts';
import { toRecordUrl } from '../../formats/search-row.ts';
import {
  DEPRECATED,
  exactFilter,
  fileWord,
  indexWords,
  NO_WORDS,
  patternFilter,
  UNLISTED,
  wordsOf,
  type Filter,
} from '../../model/search-terms.ts';
import { shortDescription, summarize, type PluginSummary } from '../../model/summary.ts';
import { categoriesOf, declaredCategories } from '../../model/categories.ts';
import { extensionKey, pluginId } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import {
  ANY_NAME,
  isListed,
  summarizeUnpublished,
  unpublishedOf,
  type Unpublished,
} from '../../model/unpublished.ts';
import { compareText } from '../../util/text.ts';
import { contributionsOf } from '../../cache/contributions.ts';

/** A language without a stemmer: names of tools are not English words. */
export const LANGUAGE = 'zxx';
const INDEXED_DESCRIPTION_LENGTH = 2000;
const MAX_CONTRIBUTED_WORDS = 5000;
/** A shorter word of a description is too often one slip away from the name of something that is missing. */
const SHORTEST_DESCRIBING_WORD = 6;

interface Row {
  readonly summary: PluginSummary;
  readonly content: string;
  readonly names?: string;
  readonly filters: readonly Filter[];
}

export function toSearchRecords(catalog: Catalog): CustomRecord[] {
  const languages = groupBy(
    catalog.fileTypes.flatMap((type) => type.plugins.map((id) => ({ id, type }))),
    ({ id }) => id,
  );
  const rows = [
    ...catalog.plugins.flatMap((plugin) => [
      pluginRow(plugin, languages.get(pluginId(plugin))?.map(({ type }) => type) ?? []),
      ...plugin.releases
        .filter((it) => it.heldBack !== undefined || (it.deprecation && it !== plugin.latest))
        .map((release) =>
          versionRow({
            ...summarize({ ...plugin, latest: release }),
            page: paths.releasePage(release),
            version: release.version,
            state: release.heldBack && 'held-back',
          }),
        ),
    ]),
    ...unpublishedOf(catalog).map(unpublishedRow),
  ];
  const summaries = rows.map((row) => row.summary);
  const nameRank = ranksOf(summaries.toSorted(byName));
  const dateRank = ranksOf(summaries.toSorted(byDate));
  return rows.map(({ summary, content, names = '', filters }) => ({
    url: toRecordUrl(summary),
    language: LANGUAGE,
    content,
    meta: { names },
    filters: Object.fromEntries(
      [...groupBy(filters, ([name]) => name)].map(([name, same]) => [
        name,
        [...new Set(same.map(([, value]) => value))],
      ]),
    ),
    sort: { name: nameRank(summary), updated: dateRank(summary) },
  }));
}

/** What a slip in a query may be corrected to, the commonest first. */
export function knownWordsOf(catalog: Catalog): string[] {
  const words = [
    ...catalog.plugins.flatMap(({ publisher, name, latest }) => [
      ...wordsOf(
        [
          publisher,
          name,
          latest.displayName,
          ...categoriesOf(latest),
          ...extensionsOf(latest).flatMap(({ keywords }) => keywords),
        ].join(' '),
      ),
      ...wordsOf(shortDescription(latest.description)).filter(
        (word) => word.length >= SHORTEST_DESCRIBING_WORD,
      ),
    ]),
    ...catalog.fileTypes.flatMap(({ name, filenames }) => wordsOf([name, ...filenames].join(' '))),
    ...unpublishedOf(catalog).flatMap((it) => wordsOf(`${pluginId(it)} ${it.displayName ?? ''}`)),
  ];
  return [...groupBy(words, (word) => word)]
    .filter(([word]) => /^\p{L}[\p{L}\p{N}]{2,29}$/u.test(word))
    .sort(([a, ofA], [b, ofB]) => ofB.length - ofA.length || compareText(a, b))
    .map(([word]) => word);
}

function pluginRow(plugin: Plugin, languages: readonly FileType[]): Row {
  const summary = summarize(plugin);
  return {
    summary,
    content: contentOf(plugin, languages),
    names: indexWords(`${summary.displayName} ${plugin.name}`),
    filters: [
      ...facetsOf(summary),
      ...namesOf(summary),
      ...(summary.deprecated ? [DEPRECATED] : []),
    ],
  };
}

function unpublishedRow(item: Unpublished): Row {
  const summary = summarizeUnpublished(item);
  if (item.version !== undefined) return versionRow(summary);
  const { publisher, name, displayName = '' } = item;
  const isPublisher = name === ANY_NAME;
  return {
    summary,
    content: indexWords(`${publisher} ${name} ${displayName}`),
    names: indexWords(isPublisher ? publisher : `${displayName} ${name}`),
    filters: [
      ...(isListed(item) ? facetsOf(summary) : [UNLISTED]),
      ...(isPublisher ? [patternFilter(extensionKey(item))] : namesOf(summary)),
    ],
  };
}

/** A version has no words, so that it is found only when it is asked for. */
function versionRow(summary: PluginSummary): Row {
  const { id, extensionId = id, version } = summary;
  const patterns = [id, extensionId].map((it) => patternFilter(`${extensionKey(it)}@${version}`));
  return { summary, content: NO_WORDS, filters: [UNLISTED, ...patterns] };
}

function facetsOf(summary: PluginSummary): Filter[] {
  return FACETS.flatMap((facet) => facetValues(facet, summary).map((it): Filter => [facet, it]));
}

/** What the site ranks results by. */
function namesOf({ id, extensionId = id, displayName }: PluginSummary): Filter[] {
  return [
    ...[id, extensionId, id.slice(id.indexOf('/'))].map((it) => exactFilter('id', it)),
    exactFilter('title', displayName),
  ];
}

function contentOf({ publisher, name, latest }: Plugin, languages: readonly FileType[]): string {
  const { displayName, title, description, category } = latest;
  const texts = new Set([displayName, name, publisher, title, category]);
  for (const it of categoriesOf(latest)) texts.add(it);
  texts.add(description.slice(0, INDEXED_DESCRIPTION_LENGTH));
  for (const extension of extensionsOf(latest)) {
    texts.add([extension.id, ...extension.keywords].join(' '));
    for (const it of declaredCategories(extension)) texts.add(it);
  }
  return [
    indexWords([...texts].join(' ')),
    contributedWords(latest, languages),
    ...languages.flatMap(({ extensions, filenames }) => [
      ...extensions.map((it) => fileWord(it.replace(/^\.?/, '.'))),
      ...filenames.map(fileWord),
    ]),
  ].join(' ');
}

/** Each word once, so that a hundred settings do not outweigh a name. */
function contributedWords(release: Release, languages: readonly FileType[]): string {
  const { commands = [], settings = [] } = contributionsOf(release) ?? {};
  const texts = [
    ...languages.flatMap(({ id, name, filenames }) => [id, name, ...filenames]),
    ...extensionsOf(release)
      .flatMap((it) => it.languages)
      .flatMap(({ id, aliases }) => [id, ...aliases]),
    ...commands.flatMap(({ id, title, category = '' }) => [id, title, category]),
    ...settings.map(({ key }) => key),
  ];
  return [...new Set(indexWords(texts.join(' ')).split(' '))]
    .slice(0, MAX_CONTRIBUTED_WORDS)
    .join(' ');
}

/** Sorting by position makes search results follow the same order as the static lists. */
function ranksOf(sorted: readonly PluginSummary[]): (summary: PluginSummary) => string {
  const ranks = new Map(sorted.map((summary, rank) => [summary, String(rank)]));
  return (summary) => ranks.get(summary) ?? '';
}
