import type { PluginSummary } from '../model/summary.ts';

/** What a search result shows, beside its filters. */
export type SearchRow = Pick<
  PluginSummary,
  | 'page'
  | 'id'
  | 'extensionId'
  | 'displayName'
  | 'version'
  | 'description'
  | 'icon'
  | 'deprecated'
  | 'isEarly'
  | 'state'
>;

/** The row travels in its record's address, which is the only field that Pagefind does not index. */
export function toRecordUrl(summary: SearchRow): string {
  const { page, id, extensionId, displayName, version, description, icon } = summary;
  const { deprecated, isEarly, state } = summary;
  return `${page}#${JSON.stringify({ id, extensionId, displayName, version, description, icon, deprecated, isEarly, state })}`;
}

export function fromRecordUrl(url: string): SearchRow {
  const mark = url.indexOf('#');
  return { ...(JSON.parse(url.slice(mark + 1)) as SearchRow), page: url.slice(0, mark) };
}
