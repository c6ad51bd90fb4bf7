import type { RefreshSettings } from '../model/refresh-settings.ts';
import type { RunOptions } from '../util/run-options.ts';
import type { Http } from '../net/http.ts';
import { Cache, defaultCacheFolder } from './cache.ts';
import { Store } from './store.ts';

/** Runs `use` with a Store that touches neither the cache nor the network until it has to. */
export async function withStore<Result>(
  settings: RefreshSettings,
  options: RunOptions & { readonly offline?: boolean },
  use: (store: Store) => Promise<Result>,
): Promise<Result> {
  const opened: { cache?: Cache; http?: Promise<Http> } = {};
  const open = () => (opened.cache ??= new Cache(defaultCacheFolder(options.env ?? process.env)));
  const connect = () =>
    (opened.http ??= import('../net/http.ts').then(({ Http }) => new Http(settings, options)));
  try {
    return await use(new Store(open, options.offline ? undefined : connect));
  } finally {
    await (await opened.http)?.close();
    opened.cache?.close();
  }
}
