import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_REFRESH_SETTINGS } from '../../src/model/refresh-settings.ts';
import { sampleAt, writeFile } from './generate.ts';
import { COMMAND, measure } from './measure.ts';
import { startOpenVsx } from './stand-in.ts';

const LATENCY_MS = 50;
/** Open VSX's usual limit, in requests a second. */
export const RATE_LIMIT = 15;

export interface Refreshed {
  readonly sources: number;
  readonly requests: number;
  readonly seconds: number;
  /** If every connection were busy all the time. */
  readonly allowed: number;
}

/** Locks the sources of a generated registry from nothing, and leaves their archives in `downloads/`. */
export async function measureRefresh(folder: string, count: number): Promise<Refreshed> {
  const [registry, sourcesOnly] = [join(folder, 'registry'), join(folder, 'sources')];
  // Without the written entries, whose archives and images are on hosts that do not exist.
  const files = readdirSync(registry, { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith('source.yaml'),
  );
  for (const path of files) cpSync(join(registry, path), join(sourcesOnly, path));
  const openvsx = await startOpenVsx(count, LATENCY_MS);
  try {
    writeFileSync(join(sourcesOnly, 'pegboard.yaml'), `openvsx: ${openvsx.url}\n`);
    const { seconds } = await measure([COMMAND, 'refresh', sourcesOnly], {
      PEGBOARD_CACHE: join(folder, 'downloads'),
    });
    cpSync(join(sourcesOnly, 'lock'), join(registry, 'lock'), { recursive: true });
    const allowed =
      (openvsx.requests * LATENCY_MS) / 1000 / DEFAULT_REFRESH_SETTINGS.network.connections;
    return { sources: files.length, requests: openvsx.requests, seconds, allowed };
  } finally {
    openvsx.close();
  }
}

export interface Limited extends Refreshed {
  readonly refused: number;
  /** The requests for each extension once nothing changes. */
  readonly unchanged: { readonly withCache: number; readonly withoutCache: number };
}

/** A first refresh of `count` extensions under the rate limit, and what later ones cost. */
export async function measureRateLimit(folder: string, count: number): Promise<Limited> {
  const registry = join(folder, 'registry');
  const openvsx = await startOpenVsx(count, LATENCY_MS);
  const refresh = async (cache: string) => {
    openvsx.requests = 0;
    const env = { PEGBOARD_CACHE: join(folder, cache) };
    return { ...(await measure([COMMAND, 'refresh', registry], env)), requests: openvsx.requests };
  };
  try {
    writeFile(join(registry, 'pegboard.yaml'), `openvsx: ${openvsx.url}\n`);
    for (let index = 0; index < count; index++) {
      const { publisher, name } = sampleAt(index);
      writeFile(
        join(registry, 'plugins', publisher, name, 'source.yaml'),
        `openvsx: ${publisher}.${name}\n`,
      );
    }
    openvsx.limit = RATE_LIMIT;
    const { seconds, requests } = await refresh('cache');
    openvsx.limit = Infinity;
    const unchanged = {
      withCache: (await refresh('cache')).requests / count,
      withoutCache: (await refresh('empty')).requests / count,
    };
    return {
      sources: count,
      requests,
      seconds,
      allowed: requests / RATE_LIMIT,
      refused: openvsx.refused,
      unchanged,
    };
  } finally {
    openvsx.close();
  }
}
