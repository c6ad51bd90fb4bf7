import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { LIMITS } from '../src/model/limits.ts';
import { PNG, tarball, vsix, vsixFiles, zip } from './support/archives.js';
import { pegboard } from './support/command.js';
import { curated, following, source } from './support/curated.js';
import { entry } from './support/entries.js';
import { folderWith, readFiles } from './support/files.js';
import { redirect, startServer } from './support/stand-ins/server.js';

const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=512' };
const past = (limit, filler = 'x') => filler.repeat(limit + 1);
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** The message of each problem, by the name of its file or its plug-in. */
function expectRefusals(problems, expected) {
  for (const [name, limit] of Object.entries(expected))
    expect(
      problems.find((line) => line.includes(name)),
      name,
    ).toContain(limit);
}
const linesOf = ({ stderr }) => stderr.split('\n').filter((line) => /^\S+:\d+:\d+ /.test(line));

/** A zip whose directory claims these sizes for members that are never read. */
function claiming(sizes) {
  const names = sizes.map((_, index) => `big${index}`);
  const bytes = zip({
    ...vsixFiles('acme.a@1.0.0'),
    ...Object.fromEntries(names.map((name) => [name, ''])),
  });
  // In the directory, the unpacked size lies 22 bytes before the name.
  for (const [index, name] of names.entries())
    bytes.writeUInt32LE(sizes[index], bytes.lastIndexOf(name) - 22);
  return bytes;
}

/** Only the end of a Zip64 file, which is where the number of members is said. */
function withMembers(count) {
  const bytes = Buffer.alloc(98);
  bytes.writeUInt32LE(0x06064b50, 0);
  bytes.writeBigUInt64LE(BigInt(count), 32);
  bytes.writeUInt32LE(0x07064b50, 56);
  bytes.writeUInt32LE(0x06054b50, 76);
  bytes.fill(0xff, 84, 96);
  return bytes;
}

test('files just past a limit are refused by its name', async () => {
  const yaml = (name, text) => ({ [`plugins/acme/${name}/1/meta.yaml`]: text });
  const cwd = folderWith({
    ...yaml('size', past(LIMITS.textBytes, '#')),
    ...yaml('depth', nested(LIMITS.yamlDepth + 2)),
    ...yaml('abyss', '['.repeat(500_000)),
    ...yaml(
      'chain',
      `a0: &a0 x\n${times(LIMITS.yamlDepth, (n) => `a${n + 1}: &a${n + 1} [*a${n}]`).join('\n')}`,
    ),
    ...yaml('values', `[${'1,'.repeat(LIMITS.yamlValues)}]`),
    ...yaml(
      'laughs',
      `a0: &a0 x\n${times(30, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join('\n')}`,
    ),
    ...yaml('text', `a: &a ${'x'.repeat(LIMITS.yamlCharacters / 8)}\nb: [${'*a,'.repeat(7)}]`),
    ...entry('acme/picture/1', { icon: 'big.png' }),
    'plugins/acme/picture/1/big.png': past(LIMITS.imageBytes),
    'plugins/acme/pin/latest.txt': past(LIMITS.textBytes),
    'pegboard.yaml': 'policy: policy.json',
    'policy.json': nested(LIMITS.jsonDepth + 1),
    'lock/acme/long.json': '',
    'plugins/huge.vsix': '',
    'plugins/members.vsix': withMembers(LIMITS.archiveMembers + 1),
    'plugins/bomb.vsix': claiming(times(4, () => LIMITS.unpackedBytes / 4)),
    'plugins/manifest.vsix': zip({ 'extension/package.json': past(LIMITS.manifestBytes, ' ') }),
    'plugins/nesting.vsix': vsix('acme.a@1.0.0', { deep: JSON.parse(nested(LIMITS.jsonDepth)) }),
    'plugins/placeholders.vsix': vsix('acme.a@1.0.0', {
      keywords: times(8, () => '%a%'),
      files: { 'package.nls.json': JSON.stringify({ a: past(LIMITS.manifestBytes / 8) }) },
    }),
    'plugins/definition.tar.gz': tarball({ 'che-plugin.yaml': past(LIMITS.textBytes) }),
  });
  truncateSync(join(cwd, 'plugins/huge.vsix'), LIMITS.archiveBytes + 1);
  truncateSync(join(cwd, 'lock/acme/long.json'), LIMITS.lockBytes + 1);

  const result = await pegboard(['check'], { cwd, env: SMALL_HEAP });
  expect(result.code).toBe(1);
  expectRefusals(linesOf(result), {
    'acme/size': '1 MiB',
    'acme/depth': '64 levels',
    'acme/abyss': '64 levels',
    'acme/chain': '64 levels',
    'acme/values': '100000 values',
    'acme/laughs': '100000 values',
    'acme/text': '4194304 characters',
    'acme/picture': '5 MiB',
    'latest.txt': '1 MiB',
    'policy.json': '64 levels',
    'long.json': '64 MiB',
    'huge.vsix': '2 GiB',
    'members.vsix': '200,000',
    'bomb.vsix': '8 GiB',
    'manifest.vsix': '8 MiB',
    'nesting.vsix': '64 levels',
    'placeholders.vsix': '8 MiB',
    'definition.tar.gz': '1 MiB',
  });
});

test('so are files to import', async () => {
  const files = {
    'long.txt': past(LIMITS.textBytes),
    'deep.json': nested(LIMITS.jsonDepth + 1),
    'abyss.json': '['.repeat(500_000),
  };
  const result = await pegboard(['import', ...Object.keys(files)], {
    cwd: folderWith(files),
    env: SMALL_HEAP,
  });
  expectRefusals(linesOf(result), {
    'long.txt': '1 MiB',
    'deep.json': '64 levels',
    'abyss.json': '64 levels',
  });
});

test('so are replies', async () => {
  const long = Buffer.alloc(LIMITS.replyBytes + 1, ' ');
  const server = await startServer(({ path }) => {
    if (path.includes('/long/')) return (response) => (response.write(long), response.end());
    if (path.includes('/packed/'))
      return { body: gzipSync(long), headers: { 'content-encoding': 'gzip' } };
    if (path === '/huge')
      return (response) =>
        response.writeHead(200, { 'content-length': LIMITS.archiveBytes + 1 }).write('PK');
    const hops = Number(path.slice(1));
    return hops > 0 ? redirect(`/${hops - 1}`) : { body: vsix('acme.near@1.0.0') };
  });
  const registry = curated(
    {
      ...following('acme.long', 'acme.packed'),
      ...source('acme/huge', { url: `${server.url}/huge` }),
      ...source('acme/far', { url: `${server.url}/${LIMITS.redirects + 1}` }),
      ...source('acme/near', { url: `${server.url}/${LIMITS.redirects}` }),
    },
    { openvsx: server },
  );
  const result = await pegboard(['refresh'], {
    cwd: registry.path,
    env: { ...registry.env, ...SMALL_HEAP },
  });
  expectRefusals(linesOf(result), {
    'acme/long': '32 MiB',
    'acme/packed': '32 MiB',
    'acme/huge': '2 GiB',
    'acme/far': 'limit of 10',
  });
  expect(Object.keys(registry.locks())).toEqual(['acme/near.json']);
});

test('a README past its limit is cut and says so, and a picture past its own is left out', async () => {
  const readme = `![Big](big.png)\n${'A line.\n'.repeat(LIMITS.documentBytes / 8)}`;
  const big = Buffer.concat([PNG, Buffer.alloc(LIMITS.imageBytes + 1 - PNG.length)]);
  const cwd = folderWith({
    'plugins/a.vsix': vsix('acme.a@1.0.0', { files: { 'README.md': readme, 'big.png': big } }),
  });
  expect((await pegboard(['build'], { cwd, env: SMALL_HEAP })).code).toBe(0);
  const contents = Object.entries(readFiles(join(cwd, 'out/content')));
  expect(contents.map(([name]) => name.split('.')[1]).sort()).toEqual(['json', 'txt']);
  expect(contents.join()).toContain('over the limit of 1 MiB');
});
