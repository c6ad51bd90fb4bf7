import { FACETS } from '../../../model/facets.ts';
import { paths } from '../../../model/paths.ts';
import { queryTerms, wholeWord } from '../../../model/search-terms.ts';
import { once } from '../../../util/once.ts';

/** The part of Pagefind's browser API that we use. */
interface Instance {
  search(term: string | null, options?: SearchOptions): Promise<SearchReply>;
}

/** By itself Pagefind loads one chunk of its index for a term, though the words that start with it may fill several. */
export interface Pagefind extends Instance {
  /** Over the whole registry. Until this is asked, a search counts only the facets that it filters by. */
  countFacets(): Promise<FilterCounts>;
  loadWholeWords(terms: readonly string[]): Promise<void>;
  loadAllMatches(terms: readonly string[]): Promise<void>;
  /** Whether the facets and all matches are loaded. */
  isReadyFor(terms: readonly string[]): boolean;
  /** What a slip may be corrected to. It is loaded when it is first asked for. */
  knownWords(): Promise<string[]>;
}

export type FilterCounts = Partial<Record<string, Record<string, number>>>;

export interface SearchOptions {
  filters?: Record<string, { any: string[] }>;
  sort?: Record<string, 'asc'>;
}

export interface SearchReply {
  results: SearchHit[];
  filters: FilterCounts;
}

export interface SearchHit {
  id: string;
  data(): Promise<Fragment>;
}

export interface Fragment {
  raw_url: string;
  filters: Partial<Record<string, string[]>>;
}

interface PagefindModule {
  createInstance(options: object): Instance & {
    init(): Promise<void>;
    preload(term: string | null, options?: SearchOptions): Promise<void>;
  };
}

/** Whether each word of a text starts some word of the index. */
export async function hasMatch(pagefind: Pagefind, text: string): Promise<boolean> {
  for (const term of queryTerms(text))
    if ((await pagefind.search(term)).results.length === 0) return false;
  return true;
}

let attempts = 0;
let failedRequests = 0;

/** Pagefind carries on without a file that failed to load, which would read as "no matches". */
function watchRequests(): void {
  const plainFetch = window.fetch.bind(window);
  window.fetch = async (...request) => {
    const reply = await plainFetch(...request).catch(() => Response.error());
    if (!reply.ok) failedRequests++;
    return reply;
  };
}

export async function loadPagefind(siteRoot: URL): Promise<Pagefind> {
  if (attempts === 0) watchRequests();
  const failedBefore = failedRequests;
  const folder = new URL(paths.search, siteRoot);
  // A browser remembers a failed import, so a retry needs another address.
  const script = `${folder.href}pagefind.js${attempts++ > 0 ? `?attempt=${attempts}` : ''}`;
  const module = (await import(/* @vite-ignore */ script)) as PagefindModule;
  const pagefind = module.createInstance({
    basePath: folder.pathname,
    // The worker is a second copy of the script, and short records are searched in milliseconds.
    noWorker: true,
    ranking: { metaWeights: { names: 8 } },
  });
  const fetchWords = async (path: string) =>
    (await fetch(new URL(path, siteRoot), { cache: 'no-cache' })).json() as Promise<string[]>;
  const [chunkWords] = await Promise.all([fetchWords(paths.searchChunks), pagefind.init()]);

  const loaded = new Set<string>();
  let facetCounts: FilterCounts | undefined;
  const missingFor = (terms: readonly string[]) =>
    chunkWords.filter((word) => !loaded.has(word) && terms.some((term) => word.startsWith(term)));
  async function load(words: readonly string[]): Promise<void> {
    await Promise.all(words.map((word) => pagefind.preload(word)));
    for (const word of words) loaded.add(word);
  }
  return {
    loadWholeWords: (terms) => load(terms.map(wholeWord)),
    loadAllMatches: (terms) => load(missingFor(terms)),
    isReadyFor: (terms) => facetCounts !== undefined && missingFor(terms).length === 0,
    knownWords: once(() => fetchWords(paths.searchWords)),
    async countFacets() {
      if (facetCounts) return facetCounts;
      const filters = Object.fromEntries(FACETS.map((facet) => [facet, { any: [''] }]));
      await pagefind.preload(null, { filters });
      return (facetCounts = (await pagefind.search(null)).filters);
    },
    async search(term, options) {
      const reply = await pagefind.search(term, options);
      if (failedRequests > failedBefore) throw new Error('Part of the search index did not load.');
      return reply;
    },
  };
}
