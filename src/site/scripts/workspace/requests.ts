import { extensionKey } from '../../../model/ids.ts';
import { parseRequest } from '../../../model/requests.ts';
import { siteRoot } from '../dom.ts';

/** Several registries may share a host. */
const STORED_AS = `pegboard-workspace:${siteRoot.pathname}`;
const MAX_REQUESTS = 200;
const OWN = 'own';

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

export interface Workspace {
  readonly requests: readonly string[];
  /** Set for a list that came in a link. Changes to it go to the address alone, and the saved list stays. */
  readonly isFromLink: boolean;
}

/** The list in the address, or else the visitor's saved one, with what `add` names. */
export function currentWorkspace(): Workspace {
  const parameters = new URLSearchParams(location.search);
  const linked = parameters.get('plugins');
  const requests = parameters
    .getAll('add')
    .flatMap(split)
    .reduce(withRequest, linked === null ? savedRequests() : split(linked))
    .slice(0, MAX_REQUESTS);
  // The visitor's own list is in the address too. Its entries in the history are marked.
  const isOwn = linked === null || history.state === OWN;
  return { requests, isFromLink: !isOwn };
}

export function saveWorkspace(
  { requests, isFromLink }: Workspace,
  method: 'pushState' | 'replaceState',
): void {
  const readable = requests.map((it) =>
    encodeURIComponent(it).replace(/%2F|%40/g, decodeURIComponent),
  );
  history[method](isFromLink ? null : OWN, '', `?plugins=${readable.join(',')}`);
  try {
    if (!isFromLink) localStorage.setItem(STORED_AS, requests.join(','));
  } catch {
    // Storage is blocked. The address still holds the list.
  }
}

export function savedRequests(): string[] {
  try {
    return split(localStorage.getItem(STORED_AS));
  } catch {
    return [];
  }
}
