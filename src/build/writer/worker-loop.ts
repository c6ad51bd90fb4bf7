import { parentPort, workerData } from 'node:worker_threads';
import type { OutputFile } from '../../emit/output.ts';
import type { WorkerReply } from './workers.ts';
import { Stager, type Folders, type Staged } from './stager.ts';

/** The other end of a `WorkerThread`. Each order is the JSON of some batches' inputs. */
export function runWorkerLoop(make: (input: never) => Promise<OutputFile[]>): void {
  const { name, ...folders } = workerData as Folders & { name: string };
  const stager = new Stager(folders, name);

  async function answer(order: string): Promise<WorkerReply> {
    const staged: Staged[][] = [];
    try {
      for (const input of JSON.parse(order) as never[])
        staged.push(await stager.stageAll(await make(input)));
      return staged;
    } catch (error) {
      const { message, stack, code, syscall } = error as NodeJS.ErrnoException;
      return { message, stack, code, syscall };
    }
  }

  let last = Promise.resolve();
  parentPort?.on('message', (order: string) => {
    last = last.then(async () => parentPort?.postMessage(await answer(order)));
  });
}
