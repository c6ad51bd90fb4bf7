const MAX_QUERY_LENGTH = 200;

/** `requestUrl` with the query in place of each `{query}`. The query can add no parameter, path or mail header. */
export function requestLink(requestUrl: string, query: string): string {
  // encodeURIComponent throws on half a surrogate pair.
  const text = query.slice(0, MAX_QUERY_LENGTH).replace(/[\p{Cc}\p{Cs}]/gu, ' ');
  return requestUrl.replaceAll('{query}', () => encodeURIComponent(text.trim()));
}
