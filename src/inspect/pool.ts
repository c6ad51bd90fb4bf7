// Inspects large archives on worker threads, one for each core.
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { Fault } from '../model/fault.ts';
import type { Finding } from '../model/problem.ts';
import type { Inspected } from './inspect.ts';

export type InspectorReply =
  | { readonly inspected: Inspected }
  | { readonly fault: Finding }
  | { readonly error: Pick<NodeJS.ErrnoException, 'message' | 'stack' | 'code' | 'syscall'> };

const ENTRY = new URL(`./inspector-thread${extname(import.meta.url)}`, import.meta.url);
/** A thread loads its code itself, and Node 20 cannot load the TypeScript that tests run from. */
const HAS_THREADS =
  extname(import.meta.url) === '.js' || Boolean(Reflect.get(process.features, 'typescript'));
/** A smaller archive is read in less time than a thread takes to start. */
const LARGE_ARCHIVE_BYTES = 256 * 1024;
/** Each thread holds a script of up to `LIMITS.scriptBytes`, several times over. */
const MOST_THREADS = 4;
const IDLE_MILLISECONDS = 500;

const onThreads = pLimit(Math.min(availableParallelism(), MOST_THREADS));
const onThisThread = pLimit(1);
const idle = new Map<Worker, NodeJS.Timeout>();

/** Inspects an archive as soon as a core is free. Callers may ask for any number at once. */
export function inspectArchive(path: string): Promise<Inspected> {
  if (HAS_THREADS && statSync(path).size >= LARGE_ARCHIVE_BYTES)
    return onThreads(() => askThread(path));
  return onThisThread(async () => (await import('./inspect.ts')).inspect(path));
}

async function askThread(path: string): Promise<Inspected> {
  const [worker = new Worker(ENTRY, { execArgv: [] })] = idle.keys();
  clearTimeout(idle.get(worker));
  idle.delete(worker);
  worker.ref();
  worker.postMessage(path);
  const [reply] = (await once(worker, 'message')) as [InspectorReply];
  worker.unref();
  const stop = () => {
    idle.delete(worker);
    void worker.terminate();
  };
  idle.set(worker, setTimeout(stop, IDLE_MILLISECONDS).unref());

  if ('inspected' in reply) return reply.inspected;
  throw 'fault' in reply ? new Fault(reply.fault) : Object.assign(new Error(), reply.error);
}
