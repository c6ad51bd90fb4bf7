import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { FoundArchives } from '../../load/load-registry.ts';

export interface UnpackOrder extends FoundArchives {
  readonly cache: string;
  /** Its one item becomes 1 when the thread should end. */
  readonly stop: Int32Array;
}

/** Fewer are unpacked in the time that a thread takes to start. */
const WORTH_A_THREAD = 200;
const THREAD = new URL(`./unpack-thread${extname(import.meta.url)}`, import.meta.url);

/** Fills the cache with the archives' documents on another core, while this one reads the entries. */
export function unpackAhead(cache: string) {
  const stop = new Int32Array(new SharedArrayBuffer(4));
  let ended: Promise<unknown> | undefined;
  return {
    start: (archives: FoundArchives): void => {
      const count = archives.dropped.length + archives.locked.length;
      if (count < WORTH_A_THREAD || availableParallelism() < 2) return;
      const workerData: UnpackOrder = { ...archives, cache, stop };
      const worker = new Worker(THREAD, { workerData, execArgv: [] });
      // The build does whatever the thread did not, and reports the same failure properly.
      worker.on('error', () => undefined);
      ended = new Promise((resolve) => worker.on('exit', resolve));
    },
    stop: async (): Promise<void> => {
      Atomics.store(stop, 0, 1);
      await ended;
    },
  };
}
