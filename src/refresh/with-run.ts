import { Cache, defaultCacheFolder } from '../cache/cache.ts';
import type { Registry } from '../model/registry.ts';
import { Http } from '../net/http.ts';
import { systemClock } from '../util/clock.ts';
import type { RunOptions } from '../util/run-options.ts';
import { Downloads } from './downloads.ts';
import { Inspections } from './review/inspections.ts';
import { Sources } from './sources/index.ts';
import type { SourceContext } from './sources/source.ts';
import type { Run } from './task.ts';

/** Opens the network and the cache for `work`. Its `redact` takes the logins that were used out of a text. */
export async function withRun<Result>(
  registry: Registry,
  options: RunOptions & Partial<Pick<Run, 'accept' | 'scope' | 'missing' | 'prune'>>,
  work: (run: Run, redact: (text: string) => string, context: SourceContext) => Promise<Result>,
): Promise<Result> {
  const { env = process.env, clock = systemClock, signal } = options;
  const { accept = [], scope = 'all', missing = false, prune = false } = options;
  const settings = registry.refresh;
  const http = new Http(settings, { env, clock, signal });
  const cache = new Cache(defaultCacheFolder(env));
  try {
    const context = { http, cache, settings, env };
    const now = clock.now();
    const services = {
      sources: new Sources(context),
      downloads: new Downloads(context, now),
      inspections: new Inspections(context),
    };
    const run = { ...services, settings, registry, accept, scope, missing, prune, now };
    return await work(run, (text) => http.secrets.redact(text), context);
  } finally {
    await http.close();
    cache.close();
  }
}
