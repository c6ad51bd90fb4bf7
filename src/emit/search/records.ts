import type { CustomRecord } from 'pagefind';
import { extensionsOf } from '../../model/archives.ts';
import type { Catalog, Plugin } from '../../model/catalog.ts';
import { groupBy } from '../../util/collections.ts';
import { byDate, byName, FACETS, facetValue } from '../../model/facets.ts';
import type { Release } from '../../model/release.ts';
import type { FileType } from '../../model/schemas/api.ts';
import { toRecordUrl } from '../../formats/search-row.ts';
import { exactFilter, fileWord, indexWords } from '../../model/search-terms.ts';
import { summarize, type PluginSummary } from '../../model/summary.ts';
import { contributionsOf } from '../../cache/contributions.ts';

/** A language without a stemmer: names of tools are not English words. */
export const LANGUAGE = 'zxx';
const INDEXED_DESCRIPTION_LENGTH = 2000;
const MAX_CONTRIBUTED_WORDS = 5000;

export function toSearchRecords({ plugins, fileTypes }: Catalog): CustomRecord[] {
  const languages = groupBy(
    fileTypes.flatMap((type) => type.plugins.map((id) => ({ id, type }))),
    ({ id }) => id,
  );
  const rows = plugins.map((plugin) => ({ plugin, summary: summarize(plugin) }));
  const summaries = rows.map((row) => row.summary);
  const nameRank = ranksOf(summaries.toSorted(byName));
  const dateRank = ranksOf(summaries.toSorted(byDate));
  return rows.map(({ plugin, summary }) => ({
    url: toRecordUrl(summary),
    language: LANGUAGE,
    content: contentOf(plugin, languages.get(summary.id)?.map(({ type }) => type) ?? []),
    meta: { names: indexWords(`${summary.displayName} ${plugin.name}`) },
    filters: filtersOf(summary),
    sort: { name: nameRank(summary), updated: dateRank(summary) },
  }));
}

/** The facets, and what the site ranks results by. */
function filtersOf(summary: PluginSummary): Record<string, string[]> {
  const filters = Object.fromEntries(FACETS.map((facet) => [facet, [facetValue(facet, summary)]]));
  const { id, displayName, deprecated } = summary;
  for (const [name, value] of [
    exactFilter('id', id),
    exactFilter('id', id.slice(id.indexOf('/'))),
    exactFilter('title', displayName),
  ])
    (filters[name] ??= []).push(value);
  return deprecated ? { ...filters, deprecated: ['true'] } : filters;
}

function contentOf({ publisher, name, latest }: Plugin, languages: readonly FileType[]): string {
  const { displayName, title, description, category } = latest;
  const texts = new Set([displayName, name, publisher, title, category]);
  texts.add(description.slice(0, INDEXED_DESCRIPTION_LENGTH));
  for (const { id, keywords } of extensionsOf(latest)) texts.add([id, ...keywords].join(' '));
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
