import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { hashBytes } from '../../src/util/hash.ts';
import { archiveOf, dateOf, sampleAt, VERSIONS, type Sample } from './generate.ts';

export interface StandIn {
  readonly url: string;
  /** Those that it answered. */
  requests: number;
  refused: number;
  /** Requests a second. */
  limit: number;
  close(): void;
}

/** As much of Open VSX as a refresh asks, for the first `count` generated plug-ins. */
export async function startOpenVsx(count: number, latencyMs: number): Promise<StandIn> {
  const samples = new Map(
    Array.from({ length: count }, (_, index) => sampleAt(index)).map((it) => [it.name, it]),
  );
  const archives = new Map<string, Promise<Buffer>>();
  function archive(sample: Sample, version: string): Promise<Buffer> {
    const key = `${sample.name} ${version}`;
    const made = archives.get(key) ?? archiveOf(sample, version);
    archives.set(key, made);
    return made;
  }

  async function answer(path: string): Promise<string | Buffer> {
    const [, , , name = '', , version = '', file] = path.split('/');
    const sample = samples.get(name);
    if (!sample) throw new Error(`There is no ${path}.`);
    const filesOf = (it: string) => {
      const folder = `${standIn.url}/api/${sample.publisher}/${name}/universal/${it}`;
      return { download: `${folder}/vsix`, sha256: `${folder}/sha256` };
    };
    if (!version)
      return JSON.stringify({
        totalSize: VERSIONS.length,
        versions: VERSIONS.toReversed().map((it) => ({ version: it, files: filesOf(it) })),
      });
    if (file === 'vsix') return archive(sample, version);
    if (file === 'sha256') return hashBytes(await archive(sample, version)).sha256;
    return JSON.stringify({ files: filesOf(version), timestamp: dateOf(sample.index, version) });
  }

  const bucket = { tokens: Infinity, filled: 0 };
  /** As Open VSX does: a bucket that holds one second's requests and fills steadily. */
  function isAllowed(): boolean {
    const [now, { limit }] = [performance.now(), standIn];
    if (limit === Infinity) return true;
    bucket.tokens = Math.min(limit, bucket.tokens + ((now - bucket.filled) * limit) / 1000);
    bucket.filled = now;
    if (bucket.tokens < 1) return false;
    bucket.tokens--;
    return true;
  }

  const server = createServer(({ url = '' }, response) => {
    const isAnswered = isAllowed();
    standIn[isAnswered ? 'requests' : 'refused']++;
    if (!isAnswered) response.writeHead(429, { 'retry-after': '0' });
    void Promise.all([isAnswered ? answer(url) : '', setTimeout(latencyMs)]).then(([body]) =>
      response.end(body),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const standIn = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests: 0,
    refused: 0,
    limit: Infinity,
    close: () => server.close(),
  };
  return standIn;
}
