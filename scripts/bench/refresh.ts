import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_REFRESH_SETTINGS } from '../../src/model/refresh-settings.ts';
import { COMMAND, measure } from './measure.ts';
import { startOpenVsx } from './stand-in.ts';

const LATENCY_MS = 50;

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
