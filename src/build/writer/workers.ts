import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Folders, Staged } from './stager.ts';

/** An error as it crosses threads, with what tells a full disk from a bug. */
export type WorkerReply =
  Staged[][] | Pick<NodeJS.ErrnoException, 'message' | 'stack' | 'code' | 'syscall'>;

const ENTRY = new URL(`./worker-thread${extname(import.meta.url)}`, import.meta.url);

/** A thread takes about as long to start as this many batches do. */
const BATCHES_PER_THREAD = 200;
/** Beyond this the disk sets the pace, and each thread costs memory. */
const MOST_WORKERS = 3;

export function workerCountFor(batches: number): number {
  return Math.min(
    availableParallelism() - 1,
    MOST_WORKERS,
    Math.floor(batches / BATCHES_PER_THREAD),
  );
}

/** A thread that makes and stages batches, and answers in the order that it was asked. */
export class WorkerThread {
  readonly #worker: Worker;
  readonly #waiting: { resolve: (staged: Staged[][]) => void; reject: (error: unknown) => void }[] =
    [];
  #failure: Error | undefined;

  constructor({ out, staging }: Folders, name: string) {
    this.#worker = new Worker(ENTRY, {
      workerData: { out, staging, name },
      execArgv: [],
    });
    this.#worker.on('message', (answer: WorkerReply) => {
      const asker = this.#waiting.shift();
      if (Array.isArray(answer)) asker?.resolve(answer);
      else asker?.reject(Object.assign(new Error(answer.message), answer));
    });
    this.#worker.on('error', (error) => {
      this.#failure = error;
      for (const { reject } of this.#waiting.splice(0)) reject(error);
    });
  }

  stage(inputs: readonly unknown[]): Promise<Staged[][]> {
    if (this.#failure) return Promise.reject(this.#failure);
    this.#worker.postMessage(JSON.stringify(inputs));
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }
}
