import { join } from 'node:path';
import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { unpackAhead } from '../../src/build/contents/unpack-ahead.ts';
import { sha256, vsix } from '../support/archives.js';
import { folderWith, listFiles } from '../support/files.js';

test.skipIf(availableParallelism() < 2)(
  'it fills the cache, and passes over archives that are broken or not there',
  async () => {
    const archives = Array.from({ length: 200 }, (_, index) => [
      `${index}.vsix`,
      index === 0
        ? 'no zip'
        : vsix(`acme.tool${index}@1.0.0`, { files: { 'README.md': `Tool ${index}` } }),
    ]);
    const [folder, cache] = [folderWith(Object.fromEntries(archives)), folderWith()];
    const ahead = unpackAhead(cache);
    ahead.start({
      dropped: archives.map(([name]) => join(folder, name)),
      locked: [{ sha256: sha256('absent'), size: 6 }],
    });
    await expect
      .poll(() => listFiles(cache), { timeout: 30_000 })
      .toContain(`files/${sha256('Tool 199')}`);
    await ahead.stop();
    expect(listFiles(cache).filter((path) => path.startsWith('scratch/'))).toEqual([]);
  },
);
