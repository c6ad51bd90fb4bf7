import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readStateFile, writeStateFile } from '../../src/util/state-file.ts';
import { folderWith, listFiles } from '../support/files.js';

test('a new note clears away those over 30 days old', () => {
  const folder = folderWith();
  for (const days of [29, 31]) {
    const [path, time] = [join(folder, `${days} days`), new Date(Date.now() - days * 86_400_000)];
    writeStateFile(path, { days });
    utimesSync(path, time, time);
  }
  writeStateFile(join(folder, 'new'), {});
  expect(listFiles(folder)).toEqual(['29 days', 'new']);
  expect(readStateFile(join(folder, '29 days'))).toEqual({ days: 29 });
});
