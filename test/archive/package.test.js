import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { extractContents } from '../../src/archive/contents.ts';
import { readDefinitionText } from '../../src/archive/definition.ts';
import { withPackage } from '../../src/archive/package.ts';
import { attempt, Fault } from '../../src/model/fault.ts';
import { DOCUMENTED, PNG, tarball, vsix, vsixFiles, zip } from '../support/archives.js';
import { folderWith } from '../support/files.js';
import { checkFiles } from '../support/registry.js';

const TOOL = 'acme.tool@1.0.0';
const onDisk = (bytes) => join(folderWith({ file: bytes }), 'file');
const factsOf = (bytes) => withPackage(onDisk(bytes), ({ extension }) => extension);

async function contentsOf(bytes) {
  const files = {};
  await extractContents(onDisk(bytes), async (file) => (files[file.role] = file.bytes));
  return files;
}

describe('facts', () => {
  test('come from both manifests', async () => {
    const bytes = vsix('Acme.Tool@1.5.0', {
      ...DOCUMENTED,
      platform: 'linux-arm64',
      preRelease: true,
      engine: '^1.85.0',
      main: 'out/main.js',
      repository: { url: 'git+ssh://git@github.com/acme/tool.git' },
      extensionDependencies: ['acme.base', 'no id', 7],
      extensionPack: ['acme.extra'],
      contributes: {
        commands: [{}, {}],
        configuration: [{ properties: { a: {} } }, { properties: { b: {} } }],
        menus: { x: [{}], y: [{}, {}] },
        grammars: null,
      },
    });
    expect(await factsOf(bytes)).toMatchObject({
      id: 'Acme.Tool',
      version: '1.5.0',
      format: 'vsix',
      platform: 'linux-arm64',
      preRelease: true,
      engine: '^1.85.0',
      license: 'MIT',
      repository: 'https://github.com/acme/tool',
      entryPoints: ['node'],
      dependencies: ['acme.base'],
      pack: ['acme.extra'],
      contributes: { commands: 2, configuration: 2, menus: 3 },
      includes: ['readme', 'changelog', 'license', 'icon'],
    });
  });

  test('of a .theia file, whose manifest is at its top', async () => {
    const manifest = {
      publisher: 'acme',
      name: 'tool',
      version: '0.1.0',
      engines: { theiaPlugin: 'next' },
      theiaPlugin: { frontend: 'a.js' },
    };
    const bytes = zip({ 'package.json': JSON.stringify(manifest), 'README.md': 'Hi' });
    expect(await factsOf(bytes)).toMatchObject({
      format: 'theia',
      engine: 'next',
      entryPoints: ['browser'],
      includes: ['readme'],
    });
  });

  test('have placeholders filled in at any depth, and an unknown one is no name', async () => {
    const texts = { about: { message: 'Tidies.', comment: ['x'] }, run: 'Run' };
    const bytes = vsix(TOOL, {
      displayName: '%constructor%',
      description: '%about%',
      contributes: { commands: [{ title: '%run%' }, { title: '50%run%' }] },
      files: { 'package.nls.json': JSON.stringify(texts) },
    });
    expect(await factsOf(bytes)).toMatchObject({ displayName: undefined, description: 'Tidies.' });
    expect(JSON.parse((await contentsOf(bytes)).manifest).contributes.commands).toEqual([
      { title: 'Run' },
      { title: '50%run%' },
    ]);
  });

  test.each([
    ['{ // The name\n "name": "Tidy" }', 'Tidy'],
    ['\uFEFF{ /* a */ "name": { "message": "Tidy", "comment": ["b",], }, }', 'Tidy'],
    ['{ "name": "Old", "name": "Tidy" }', 'Tidy'],
    ['{ "name": "Tidy" "other": "" }', undefined],
  ])('come from a package.nls.json of %j as in an editor', async (texts, displayName) => {
    const bytes = vsix('acme.tool@1.0.0', {
      displayName: '%name%',
      files: { 'package.nls.json': texts },
    });
    const { catalog, problems } = await checkFiles({ 'plugins/a.vsix': bytes });
    expect(catalog.plugins[0].latest.displayName).toBe(displayName ?? 'tool');
    expect(problems.map((it) => it.code)).toEqual(displayName ? [] : ['invalid-contribution']);
  });

  test('survive any value in any field but the identity', async () => {
    const keys = [
      'displayName',
      'license',
      'icon',
      'repository',
      'engines',
      'contributes',
      'keywords',
      'extensionPack',
      'extensionKind',
      'main',
    ];
    await fc.assert(
      fc.asyncProperty(fc.dictionary(fc.constantFrom(...keys), fc.jsonValue()), async (fields) => {
        expect((await factsOf(vsix(TOOL, fields))).id).toBe('acme.tool');
      }),
      { seed: 3, numRuns: 60 },
    );
  });
});

describe('members', () => {
  const manifest = vsixFiles(TOOL)['extension/package.json'];

  test.each([
    ['a byte-order mark', { 'extension/package.json': `\ufeff${manifest}` }],
    ['backslashes', { 'extension\\package.json': manifest, 'extension\\..\\..\\x': 'x' }],
    ['capitals', { 'Extension/Package.JSON': manifest }],
  ])('the manifest is found with %s', async (_, files) => {
    expect((await factsOf(zip(files))).id).toBe('acme.tool');
  });

  test('the icon is found in another letter case', async () => {
    const bytes = vsix(TOOL, { icon: './Images/Icon.PNG', files: { 'images/icon.png': PNG } });
    expect((await contentsOf(bytes)).icon).toEqual(PNG);
  });

  test('links, names that lead outside, and pages posing as images are never taken', async () => {
    const files = {
      'README.md': { linkTo: '/etc/passwd' },
      '../../LICENSE': 'outside',
      'icon.png': '<html><script>',
    };
    const bytes = vsix(TOOL, { icon: 'icon.png', license: 'SEE LICENSE IN ../../LICENSE', files });
    expect(Object.keys(await contentsOf(bytes))).toEqual(['manifest']);
  });

  test('only the pictures that a document shows are taken', async () => {
    const files = {
      'README.md': '![a](media/A%20b.png)',
      'media/a b.png': PNG,
      'media/unused.png': PNG,
    };
    expect(Object.keys(await contentsOf(vsix(TOOL, { files })))).toEqual([
      'manifest',
      'readme',
      'picture:media/a b.png',
    ]);
  });

  test('a huge README is cut at a line end, and says so', async () => {
    const { readme } = await contentsOf(
      vsix(TOOL, { files: { 'README.md': 'Grüße\n'.repeat(400_000) } }),
    );
    expect(readme).toMatch(/^Grüße\n[^]*Grüße\n\n\[The rest is left out/);
    expect(Buffer.byteLength(readme)).toBeLessThan(2 ** 20 + 100);
  });

  test('a damaged member that is not needed is not read, until the archive is verified', async () => {
    const bytes = vsix(TOOL, { level: 0, files: { 'big.bin': 'payload' } });
    bytes[bytes.indexOf('payload')] ^= 1;
    expect((await factsOf(bytes)).id).toBe('acme.tool');
    await expect(withPackage(onDisk(bytes), (_, opened) => opened.verify())).rejects.toThrow(
      '"extension/big.bin" is damaged',
    );
  });
});

test.each([
  ['', 'an empty file'],
  ['<!DOCTYPE html><title>Sign in</title>', 'an HTML page titled "Sign in"'],
  ['version https://git-lfs.github.com/spec/v1', 'a Git LFS pointer'],
  [vsix(TOOL).subarray(0, 300), 'cut short'],
  [zip({ 'a.txt': 'a' }), 'no "extension/package.json"'],
  [zip({ 'extension/package.json': '{' }), 'not a JSON object'],
  [vsix(TOOL, { version: undefined }), 'no "version"'],
  [vsix(TOOL, { publisher: '../x' }), '"../x" is not a valid "publisher"'],
  [vsix(TOOL, { platform: '../x' }), 'not a target platform'],
  [zip({ 'extension/package.json': ' '.repeat(9 * 2 ** 20) }), 'over the limit of 8 MiB'],
])('what is no extension is named: %#', async (bytes, message) => {
  await expect(factsOf(bytes)).rejects.toThrow(message);
});

test('any one changed byte gives the facts or a Fault, never a crash', async () => {
  const whole = vsix(TOOL, DOCUMENTED);
  await fc.assert(
    fc.asyncProperty(
      fc.nat(whole.length - 1),
      fc.integer({ min: 1, max: 255 }),
      async (index, mask) => {
        const bytes = Buffer.from(whole);
        bytes[index] ^= mask;
        const result = await attempt(() =>
          withPackage(onDisk(bytes), (_, opened) => opened.verify()),
        );
        expect(result instanceof Fault || /^[0-9a-f]{64}$/.test(result)).toBe(true);
      },
    ),
    { seed: 7, numRuns: 300 },
  );
});

describe('a che-plugin.yaml', () => {
  const text = 'containers: []\n';

  test.each([
    ['by itself', text],
    ['in a tarball', tarball({ 'other.txt': 'x', './che-plugin.yaml': text })],
  ])('is read %s', async (_, bytes) => {
    expect(await readDefinitionText(onDisk(bytes))).toBe(text);
  });

  test.each([
    [tarball({ 'deep/che-plugin.yaml': text }), 'no che-plugin.yaml at its top'],
    [tarball({ 'che-plugin.yaml': text }).subarray(0, -6), 'damaged'],
    [gzipSync(tarball({ 'che-plugin.yaml': text })), 'compressed twice'],
    ['<html><body>', 'an HTML page'],
  ])('is refused: %#', async (bytes, message) => {
    await expect(readDefinitionText(onDisk(bytes))).rejects.toThrow(message);
  });
});
