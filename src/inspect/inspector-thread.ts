// The other end of pool.ts. Each message is the path of an archive.
import { parentPort } from 'node:worker_threads';
import { Fault } from '../model/fault.ts';
import { inspect } from './inspect.ts';
import type { InspectorReply } from './pool.ts';

async function answer(path: string): Promise<InspectorReply> {
  try {
    return { inspected: await inspect(path) };
  } catch (error) {
    if (error instanceof Fault)
      return { fault: { code: error.code, message: error.message, fix: error.fix } };
    const { message, stack, code, syscall } = error as NodeJS.ErrnoException;
    return { error: { message, stack, code, syscall } };
  }
}

parentPort?.on('message', (path: string) => {
  void answer(path).then((reply) => parentPort?.postMessage(reply));
});
