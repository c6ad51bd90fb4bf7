import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { archiveOf, sampleAt, writeFile } from './generate.ts';
import { COMMAND, measure } from './measure.ts';
import { buildIn } from './serving.ts';

/** Bytes of a whole bundle of 30 extensions of 1 MB, and of the one after one of them got a new release. */
export async function measureBundles(folder: string) {
  const add = async (index: number, version: string) => {
    const archive = await archiveOf(sampleAt(index), version, 1);
    writeFile(join(folder, `registry/plugins/${index}-${version}.vsix`), archive);
  };
  const sizeOf = async (name: string, ...args: string[]) => {
    await measure([COMMAND, 'bundle', await buildIn(folder), '--to', join(folder, name), ...args]);
    return statSync(join(folder, name)).size;
  };
  for (let index = 0; index < 30; index++) await add(index, '1.0.0');
  const whole = await sizeOf('whole.tar');
  await add(0, '1.1.0');
  const update = await sizeOf('update.tar', '--since', join(folder, 'whole.tar'));
  rmSync(folder, { recursive: true });
  return { whole, update };
}
