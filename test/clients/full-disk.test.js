import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { vsix } from '../support/archives.js';
import { COMMAND, pegboard, run } from '../support/command.js';
import { curated, source } from '../support/curated.js';
import { folderWith } from '../support/files.js';
import { startFileServer } from '../support/stand-ins/server.js';

/** Runs the command with a real disk of 64 kB at `folder`, which no other process sees. */
function withSmallDisk(folder, args, env) {
  const script = 'mount -t tmpfs -o size=64k tmpfs "$0" && exec "$@"';
  const asRoot = process.getuid() === 0 ? [] : ['--map-root-user'];
  return run(
    'unshare',
    [...asRoot, '--mount', 'sh', '-c', script, folder, process.execPath, COMMAND, ...args],
    { env },
  );
}

test.each([
  ['refresh', 'cache'],
  ['build', 'cache'],
  ['build', 'output'],
])('%s says that it is the %s that is full, and where', async (command, which) => {
  const server = await startFileServer({
    a: vsix('acme.tool@1.0.0', { files: { noise: randomBytes(200_000) } }),
  });
  const registry = curated(source('acme/tool', { url: `${server.url}/a` }));
  if (command === 'build') await pegboard(['refresh', registry.path], { env: registry.env });
  const folders = { cache: folderWith(), output: folderWith() };
  const args = [command, registry.path, ...(command === 'build' ? ['--out', folders.output] : [])];
  const { code, stderr } = await withSmallDisk(folders[which], args, {
    PEGBOARD_CACHE: folders.cache,
  });
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining(`error: The disk with the ${which} "${folders[which]}" is full`),
  ]);
});
