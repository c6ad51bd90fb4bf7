import { setImmediate } from 'node:timers/promises';
import type { Batch, OutputFile } from '../../emit/output.ts';
import { hashBytes } from '../../util/hash.ts';
import { Stager, type Folders, type Staged } from './stager.ts';
import { WorkerThread, workerCountFor } from './workers.ts';
import { ifIntact, type FilesByInput, type WrittenFile } from './written-file.ts';

export interface Made {
  /** The batches whose files the output already has. */
  readonly kept: Map<string, readonly WrittenFile[]>;
  readonly staged: { readonly key?: string; readonly files: readonly Staged[] }[];
}

export interface MakeOptions {
  /** What the last build into this folder made. */
  readonly earlier?: FilesByInput;
  readonly signal?: AbortSignal;
}

interface KeyedBatch {
  readonly batch: Batch;
  readonly key?: string;
}

/** Large enough that a worker never waits for this thread, and small enough that all end together. */
const ORDER_SIZE = 16;
const ORDERS_AHEAD = 3;
/** How long this thread may work before it attends to the others. */
const ATTEND_AFTER_MS = 2;

/** Stages the files of every batch that the last build did not leave intact. */
export async function makeBatches(
  batches: AsyncIterable<Batch> | Iterable<Batch>,
  folders: Folders,
  { earlier = new Map(), signal }: MakeOptions,
): Promise<Made> {
  const result: Made = { kept: new Map(), staged: [] };
  const [own, shared]: [KeyedBatch[], KeyedBatch[]] = [[], []];
  const [running, errors, workers]: [Promise<unknown>[], unknown[], WorkerThread[]] = [[], [], []];
  const start = (work: Promise<unknown>) =>
    running.push(work.catch((error: unknown) => errors.push(error)));
  const mayGoOn = () => errors.length === 0 && !signal?.aborted;
  const attend = attendant();
  const links: OutputFile[] = [];

  async function makeHere({ batch, key }: KeyedBatch, stager: Stager): Promise<void> {
    const files = await batch.make();
    if (files.some((it) => it.sameAs !== undefined)) links.push(...files);
    else result.staged.push({ key, files: await stager.stageAll(files) });
  }
  async function feed(worker: WorkerThread): Promise<void> {
    while (shared.length > 0 && mayGoOn()) {
      const jobs = shared.splice(-ORDER_SIZE);
      const answers = await worker.stage(jobs.map(({ batch }) => batch.input));
      for (const [index, files] of answers.entries())
        result.staged.push({ key: jobs[index]?.key, files });
    }
  }
  async function work(): Promise<void> {
    for await (const batch of batches) {
      const key =
        batch.input === undefined ? undefined : hashBytes(JSON.stringify(batch.input)).sha256;
      const known = key === undefined ? undefined : earlier.get(key);
      const intact = known && (await ifIntact(folders.out, known));
      if (key !== undefined && intact) result.kept.set(key, intact);
      else if (batch.isDelegated)
        start(makeHere({ batch, key }, new Stager(folders, `aside${running.length}`)));
      else (batch.isForAnyThread ? shared : own).push({ batch, key });
      await attend();
    }
    for (let count = workerCountFor(shared.length); count > 0; count--)
      workers.push(new WorkerThread(folders, `worker${count}`));
    for (const worker of workers)
      for (let count = 0; count < ORDERS_AHEAD; count++) start(feed(worker));
    const stager = new Stager(folders, 'main');
    for (let job; mayGoOn() && (job = own.pop() ?? shared.pop()); await attend())
      await makeHere(job, stager);
  }

  await work().catch((error: unknown) => errors.push(error));
  await Promise.all(running);
  await Promise.all(workers.map((worker) => worker.close()));
  if (errors.length > 0) throw errors[0];
  signal?.throwIfAborted();
  // With no key, because a link is checked against its original, and its stamp changes with every further link.
  if (links.length > 0) result.staged.push({ files: await stageLinks(links, result, folders) });
  return result;
}

async function stageLinks(
  links: readonly OutputFile[],
  { kept, staged }: Made,
  folders: Folders,
): Promise<Staged[]> {
  const originals = new Map(
    [
      ...[...kept.values()].flat().map((file): Staged => ({ file, stage: 'leaf', found: 'same' })),
      ...staged.flatMap((it) => it.files),
    ].map((it) => [it.file[0], it]),
  );
  const [stager, made]: [Stager, Staged[]] = [new Stager(folders, 'link'), []];
  for (const file of links) {
    const original = originals.get(file.sameAs ?? '');
    made.push(await (original ? stager.stageLink(file, original) : stager.stage(file)));
  }
  return made;
}

/** Pagefind and the workers are fed only while this thread is in its event loop. */
function attendant(): () => Promise<void> | undefined {
  let last = 0;
  return () => {
    if (performance.now() - last < ATTEND_AFTER_MS) return undefined;
    last = performance.now();
    return setImmediate();
  };
}
