import { workerData } from 'node:worker_threads';
import { hashFile } from '../../util/hash.ts';
import { attempt } from '../../model/fault.ts';
import { Cache } from '../../cache/cache.ts';
import { Store } from '../../cache/store.ts';
import type { UnpackOrder } from './unpack-ahead.ts';

const { dropped, locked, cache: folder, stop } = workerData as UnpackOrder;
const cache = new Cache(folder);
const store = new Store(() => cache);

try {
  for (const archive of [...dropped, ...locked]) {
    if (Atomics.load(stop, 0) === 1) break;
    const wanted =
      typeof archive === 'string' ? { ...(await hashFile(archive)), localPath: archive } : archive;
    await attempt(() => store.contents({ ...wanted, url: '' }));
  }
} finally {
  cache.close();
}
