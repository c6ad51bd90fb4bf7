import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, UsageError } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { entries, entry, TOOL, TOOL_PATH } from '../support/entries.js';
import { folderWith } from '../support/files.js';
import { catalogOf, checkFiles, problemsIn, releaseOf } from '../support/registry.js';

const FOLDER = 'plugins/acme/tool/1.0';
const codesOf = ({ problems }) => problems.map((it) => it.code);

describe('the registry folder', () => {
  test('must exist', () => expect(check(join(folderWith(), 'nope'))).rejects.toThrow(UsageError));

  test.each([{}, { 'pegboard.yaml': '# Nothing yet\n' }, { 'plugins/.gitkeep': '' }])(
    'may be empty: %j',
    async (files) => {
      expect((await catalogOf(files)).plugins).toEqual([]);
    },
  );

  test('is not just any folder', async () => {
    expect(await problemsIn({ 'notes.txt': '' })).toEqual(['1:1 error no-registry']);
  });

  test.each([
    [{ 'plugins/acme/tool/meta.yaml': TOOL }, 'folder-mismatch'],
    [{ [`${FOLDER}/more/meta.yaml`]: TOOL }, 'folder-mismatch'],
    [{ [`${FOLDER}/metadata.yaml`]: TOOL }, 'ignored-file'],
    [{ [`${FOLDER}/meta.yaml.txt`]: TOOL }, 'ignored-file'],
    [{ [TOOL_PATH]: TOOL, [`${FOLDER}/forgotten.vsix`]: vsix('acme.tool@1.0') }, 'ignored-file'],
    [{ [TOOL_PATH]: TOOL, [`${FOLDER}/che-plugin.yaml`]: 'containers: []' }, 'ignored-file'],
    [{ [TOOL_PATH]: TOOL, [`${FOLDER}/meta.yml`]: TOOL }, 'ambiguous-file'],
  ])('loses no file without a word: %#', async (files, code) => {
    expect(codesOf(await checkFiles(files))).toEqual([code]);
  });
});

describe('pegboard.yaml', () => {
  test.each([
    ['titel: x', '1:1 error unknown-key'],
    ['footer: x', '1:1 error unknown-key'],
    ['baseUrl: example.com', '1:10 error invalid-url'],
    ['editUrl: "javascript:x"', '1:10 error invalid-url'],
    ['theme: { logo: ../logo.svg }', '1:16 error missing-file'],
    ['theme: { css: pegboard.yaml }', '1:15 error missing-file'],
    ['block: [acme.t*]', '1:9 error invalid-id'],
    ['block: acme.a, acme.b', '1:8 error invalid-value'],
  ])('%s', async (text, problem) => {
    expect(await problemsIn({ 'pegboard.yaml': text })).toEqual([problem]);
  });
});

describe('local files', () => {
  test.each([
    ['logo.png', `${FOLDER}/logo.png`, `/${FOLDER}/logo.png`, `v3/${FOLDER}/logo.png`],
    [
      './my logo.png',
      `${FOLDER}/my logo.png`,
      `/${FOLDER}/my%20logo.png`,
      `v3/${FOLDER}/my logo.png`,
    ],
    [undefined, `${FOLDER}/icon.svg`, `/${FOLDER}/icon.svg`, `v3/${FOLDER}/icon.svg`],
    [
      'https://example.com/a.png',
      `${FOLDER}/icon.png`,
      'https://example.com/a.png',
      `v3/${FOLDER}/icon.png`,
    ],
    ['/images/a.png', 'v3/images/a.png', '/images/a.png', 'v3/images/a.png'],
    ['/v3/images/a.png', 'v3/images/a.png', '/images/a.png', 'v3/images/a.png'],
    ['/images/a.png', 'images/a.png', '/images/a.png', 'v3/images/a.png'],
  ])('icon %s is found at %s', async (icon, file, url, path) => {
    const release = await releaseOf({ ...entry('acme/tool/1.0', { icon }), [file]: 'x' });
    expect(release.icon).toMatchObject({ url, file: { path } });
  });

  test.each([
    ['tool.vsix', `${FOLDER}/tool.vsix`, `relative:extension/${FOLDER}/tool.vsix`],
    [
      'relative:extension/resources/a/vspackage',
      'v3/resources/a/vspackage',
      'relative:extension/resources/a/vspackage',
    ],
  ])('archive %s is found', async (written, file, url) => {
    const files = {
      ...entry('acme/tool/1.0', { spec: { extensions: [written] } }),
      [file]: vsix('acme.tool@1.0.0'),
    };
    expect(await problemsIn(files)).toEqual([]);
    expect((await releaseOf(files)).archives).toMatchObject([
      { url, file: { path: url.replace('relative:extension', 'v3') } },
    ]);
  });

  test.each(['pegboard.yaml', '.git/config', 'resources/page.html'])(
    '%s is never published as an archive',
    async (path) => {
      const files = {
        ...entry('acme/tool/1.0', { spec: { extensions: [`relative:extension/${path}`] } }),
        [path]: '',
      };
      expect((await releaseOf(files)).archives[0].file).toBeUndefined();
    },
  );

  test('an icon cannot climb out of its folder', async () => {
    const files = {
      ...entry('acme/tool/1.0', { icon: '../secret.png' }),
      'plugins/acme/tool/secret.png': '',
    };
    expect((await releaseOf(files)).icon).toEqual({});
  });
});

describe.skipIf(process.platform === 'win32')('symbolic links', () => {
  function linked(target, link, files = entries('acme/tool/1.0', 'acme/tool/2.0')) {
    const registry = folderWith(files);
    symlinkSync(target, join(registry, link));
    return check(registry);
  }

  test('latest may be a link to a version', async () => {
    const { catalog, problems } = await linked('1.0', 'plugins/acme/tool/latest');
    expect(problems).toEqual([]);
    expect(catalog.plugins[0]).toMatchObject({
      latest: { version: '1.0' },
      releases: { length: 2 },
    });
  });

  test.each([
    ['out of the registry', () => folderWith({ 'meta.yaml': TOOL })],
    ['upwards', () => '..'],
    ['nowhere', () => 'gone'],
  ])('one that leads %s is an error', async (_, target) => {
    expect(codesOf(await linked(target(), 'plugins/acme/tool/3.0'))).toEqual(['unreadable-file']);
  });

  test('a hidden file is neither published nor quoted through one', async () => {
    const files = { ...entry('acme/tool/1.0', { icon: 'a.png' }), '.env': 'TOKEN=secret' };
    for (const name of ['a.png', 'che-plugin.yaml']) {
      const result = await linked('../../../../.env', `${FOLDER}/${name}`, files);
      expect(codesOf(result)).toContain('unreadable-file');
      expect(JSON.stringify(result)).not.toContain('secret');
    }
  });

  test('an icon is not fetched through one from outside', async () => {
    const outside = folderWith({ 'a.png': 'secret' });
    const { catalog } = await linked(
      outside,
      'images',
      entry('acme/tool/1.0', { icon: '/images/a.png' }),
    );
    expect(catalog.plugins[0].latest.icon.file).toBeUndefined();
  });
});
