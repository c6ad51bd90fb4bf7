import { extensionKey } from '../../../model/ids.ts';
import { parseRequest } from '../../../model/requests.ts';
import { siteRoot } from '../dom.ts';

/** Several registries may share a host. */
const STORED_AS = `pegboard-workspace:${siteRoot.pathname}`;
const MAX_REQUESTS = 200;

const split = (text: string | null) =>
  text
    ?.split(',')
    .map((it) => it.trim())
    .filter(Boolean) ?? [];

export function keyOf(request: string): string {
  return extensionKey(parseRequest(request)?.plugin ?? request);
}

/** A second request for one plug-in takes the place of the first. */
export function withRequest(requests: readonly string[], added: string): string[] {
  const isSame = (request: string) => keyOf(request) === keyOf(added);
  return requests.some(isSame)
    ? requests.map((it) => (isSame(it) ? added : it))
    : [...requests, added];
}

/** A shared address says all of it. Otherwise it is this visitor's own list, and what `add` names. */
export function currentRequests(): { requests: string[]; isShared: boolean } {
  const parameters = new URLSearchParams(location.search);
  const isShared = parameters.has('plugins');
  const start = split(isShared ? parameters.get('plugins') : stored());
  return {
    requests: parameters
      .getAll('add')
      .flatMap(split)
      .reduce(withRequest, start)
      .slice(0, MAX_REQUESTS),
    isShared,
  };
}

export function saveRequests(
  requests: readonly string[],
  method: 'pushState' | 'replaceState',
): void {
  const readable = requests.map((it) =>
    encodeURIComponent(it).replace(/%2F|%40/g, decodeURIComponent),
  );
  history[method](null, '', `?plugins=${readable.join(',')}`);
  try {
    localStorage.setItem(STORED_AS, requests.join(','));
  } catch {
    // Storage is blocked. The address still holds the list.
  }
}

function stored(): string | null {
  try {
    return localStorage.getItem(STORED_AS);
  } catch {
    return null;
  }
}
