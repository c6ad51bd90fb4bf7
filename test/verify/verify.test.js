import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fixedFile } from '../../src/emit/output.ts';
import { writeOutput } from '../../src/build/writer/write-output.ts';
import { verify } from '../../src/index.ts';
import { DOCUMENTED } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import { entry } from '../support/entries.js';
import { folderWith, listFiles, PROJECT, readFiles, writeFiles } from '../support/files.js';
import { HOSTILE_ARCHIVE, HOSTILE_REGISTRY } from '../support/hostile.js';
import { built } from '../support/registry.js';
import { dropped, serving } from '../support/served.js';
import { startServer } from '../support/stand-ins/server.js';

const TOOL = dropped(['acme.tool@1.0.0', DOCUMENTED]);
const ARCHIVE = 'v3/plugins/acme/tool/1.0.0/acme.tool-1.0.0.vsix';
const MANIFEST = 'pegboard-manifest.json';
const found = ({ problems }) => problems.map((it) => `${it.severity} ${it.code} ${it.file}`);

describe('a folder', () => {
  test.each([
    ['the sample registry', readFiles(`${PROJECT}/registry`), undefined],
    [
      'hostile entries under a sub-path',
      { ...HOSTILE_REGISTRY, 'plugins/a.vsix': HOSTILE_ARCHIVE },
      'https://example.com/a/b/',
    ],
  ])('with %s passes', async (_, files, baseUrl) => {
    const { problems, checked } = await verify(await built(files, { baseUrl }));
    expect(problems).toEqual([]);
    expect(checked.links).toBeGreaterThan(checked.files);
  });

  test('with any one byte flipped fails, and that file is named', async () => {
    const out = await built(TOOL);
    const files = listFiles(out).filter((path) => statSync(join(out, path)).size > 0);
    await fc.assert(
      fc.asyncProperty(
        fc.oneof(fc.constant(MANIFEST), fc.constantFrom(...files)),
        fc.nat(),
        fc.nat(7),
        async (path, position, bit) => {
          const whole = readFileSync(join(out, path));
          const flipped = Buffer.from(whole);
          flipped[position % whole.length] ^= 1 << bit;
          writeFileSync(join(out, path), flipped);
          const result = await verify(out);
          writeFileSync(join(out, path), whole);
          expect(found(result)).toEqual([`error damaged-file ${path}`]);
        },
      ),
      { seed: 13, numRuns: 80 },
    );
  });

  test('tells of missing and added files in one run, and exits with 1', async () => {
    const out = await built(TOOL);
    expect(await pegboard(['verify', out])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('0 errors, 0 warnings'),
    });
    rmSync(join(out, ARCHIVE));
    writeFiles(out, { 'v3/extra.vsix': '' });
    expect(found(await verify(out))).toEqual([
      'warning unlisted-file v3/extra.vsix',
      `error missing-file ${ARCHIVE}`,
    ]);
    expect(await pegboard(['verify', out])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(join(out, ARCHIVE)),
    });
  });

  test('names a hidden file that was added, and a checkout only once', async () => {
    const out = await built(TOOL);
    writeFiles(out, {
      '.env': '',
      'v3/.htaccess': '',
      '.well-known/a': '',
      '.git/HEAD': '',
      '.git/config': '',
    });
    expect(found(await verify(out))).toEqual(
      ['.env', '.git', '.well-known/a', 'v3/.htaccess'].map((it) => `warning unlisted-file ${it}`),
    );
  });

  test('has its links followed', async () => {
    const out = await built(
      entry('acme/tool/1', { spec: { extensions: ['relative:extension/resources/absent.vsix'] } }),
    );
    expect(found(await verify(out))).toContain(
      'error broken-link v3/plugins/acme/tool/1/meta.yaml',
    );
  });

  test.each([
    ['a/index.html', '<a href="../gone/">', 'is not a file of this build'],
    [
      'v3/plugins/a/b/1/meta.yaml',
      'spec: { extensions: ["https://example.com/a.vsix"] }',
      'is outside this mirror',
    ],
    [
      'catalog/v1/plugins/a/b.json',
      '{"versions":[{"archives":[{"url":"x.vsix","sha256":"00"}]}]}',
      'does not have the locked hash',
    ],
  ])('%s with a bad link is reported', async (path, text, message) => {
    const out = folderWith();
    await writeOutput(out, [fixedFile(path, 'leaf', text), fixedFile('x.vsix', 'leaf', 'x')], {
      mirror: true,
    });
    expect((await verify(out)).problems).toMatchObject([
      { file: path, message: expect.stringContaining(message) },
    ]);
  });

  test('that was never built is said to be none', async () => {
    expect(found(await verify(folderWith()))).toEqual([`error missing-file ${MANIFEST}`]);
    await expect(verify(join(folderWith(), 'absent'))).rejects.toThrow('neither a folder nor');
  });
});

describe('an address', () => {
  test.each([undefined, 'https://example.com/sub/'])(
    'of serve passes, gallery included (built for %s)',
    async (baseUrl) => {
      const site = await serving(await built(TOOL, { baseUrl }));
      expect(await verify(site.url)).toMatchObject({
        problems: [],
        checked: {
          hasGallery: true,
          manifestSha256: (await verify(site.out)).checked.manifestSha256,
        },
      });
      writeFiles(site.out, { [ARCHIVE]: 'other' });
      expect(found(await verify(site.url))).toEqual([`error damaged-file ${ARCHIVE}`]);
    },
  );

  test('of a bare file server has each missing header told once', async () => {
    const files = readFiles(await built(TOOL));
    const { url } = await startServer(({ path }) =>
      path.slice(1) in files
        ? { body: files[path.slice(1)], headers: { 'content-type': 'text/plain' } }
        : undefined,
    );
    const { problems, checked } = await verify(url);
    const messages = problems.map((it) => `${it.severity} ${it.message}`);
    expect(messages.filter((it) => it.includes('Access-Control-Allow-Origin'))).toEqual([
      expect.stringMatching(/^error .* \d+ more files\.$/),
    ]);
    for (const part of [
      /^error .*not as text\/css/,
      /^warning .*not as application\/json/,
      /^error .*"v3\/plugins\/" does not answer/,
      /^warning A preflight/,
      /^warning A missing plug-in/,
    ]) {
      expect(messages).toContainEqual(expect.stringMatching(part));
    }
    expect(checked.hasGallery).toBe(false);
  });

  test('that the links of Che or of the gallery do not lead to is reported', async () => {
    const site = await serving(await built(TOOL), { baseUrl: 'https://example.com/sub/' });
    expect(found(await verify(site.url))).toEqual([
      'error broken-link v3/plugins/index.json',
      'error broken-link vscode/gallery/extensionquery',
    ]);
  });

  test('that does not answer is one error', async () => {
    const server = await startServer(() => ({ status: 401 }));
    expect(found(await verify(server.url))).toEqual([`error source-failed ${MANIFEST}`]);
  });
});
