import { paths } from '../../../model/paths.ts';

/** The part of Pagefind's browser API that we use. */
export interface Pagefind {
  search(term: string | null, options?: SearchOptions): Promise<SearchReply>;
  filters(): Promise<FilterCounts>;
}

export type FilterCounts = Partial<Record<string, Record<string, number>>>;

export interface SearchOptions {
  filters?: Record<string, { any: string[] }>;
  sort?: Record<string, 'asc'>;
}

export interface SearchReply {
  results: Hit[];
  filters: FilterCounts;
}

export interface Hit {
  id: string;
  data(): Promise<Fragment>;
}

export interface Fragment {
  raw_url: string;
  meta: Partial<Record<string, string>>;
  filters: Partial<Record<string, string[]>>;
}

interface PagefindModule {
  createInstance(options: object): Pagefind & { init(): Promise<void> };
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
  await pagefind.init();
  return {
    filters: () => pagefind.filters(),
    async search(term, options) {
      const reply = await pagefind.search(term, options);
      if (failedRequests > failedBefore) throw new Error('Part of the search index did not load.');
      return reply;
    },
  };
}
