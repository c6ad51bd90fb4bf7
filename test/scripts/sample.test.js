import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check, list, review } from '../../src/index.ts';
import { folderWith, hashFiles, PROJECT, readFiles } from '../support/files.js';

const SAMPLE = join(PROJECT, 'registry');

// If an example's files change, so does its hash. Delete its records and its approval, and approve it again.
test('the sample has a blocked plug-in, an approved release, and one that waits with its evidence', async () => {
  const { plugins } = await list(SAMPLE);
  expect(plugins.filter((it) => it.id.startsWith('example/'))).toMatchObject([
    { id: 'example/clipboard-sync', blocked: true },
    {
      id: 'example/formatter',
      versions: ['1.1.0', '1.0.0'],
      withheld: [{ version: '1.2.0', reason: 'review' }],
    },
  ]);
  expect((await review(SAMPLE, 'example.formatter@1.1.0')).release.approvals).toHaveLength(1);
  const { release } = await review(SAMPLE, 'example.formatter@1.2.0');
  expect(release.changes).toMatchObject({ since: '1.1.0', gained: ['network'] });

  const { notes } = await check(SAMPLE);
  expect(notes.filter((it) => it.file.includes('example'))).toEqual([]);
});

test('its archives have the same bytes in another time zone', () => {
  const sources = Object.entries(readFiles(join(SAMPLE, 'extensions')));
  const cwd = folderWith(
    Object.fromEntries(sources.map(([path, bytes]) => [`registry/extensions/${path}`, bytes])),
  );
  execFileSync(process.execPath, [join(PROJECT, 'scripts/pack-extensions.ts')], {
    cwd,
    env: { TZ: 'Pacific/Kiritimati' },
  });
  expect(hashFiles(join(cwd, 'registry/plugins/example'))).toEqual(
    hashFiles(join(SAMPLE, 'plugins/example')),
  );
});
