import { describe, expect, test } from 'vitest';
import { emitSite, siteFilesOf } from '../../src/emit/site/emit-site.ts';
import { sitemapFiles } from '../../src/emit/site/sitemap.ts';
import { AWKWARD_ENTRIES } from '../support/awkward-entries.js';
import { entries, entry, IMAGE, service } from '../support/entries.js';
import { PROJECT, readFiles, readText } from '../support/files.js';
import { HOSTILE_REGISTRY } from '../support/hostile.js';
import { brokenLinks } from '../support/links.js';
import { built, contentsOf, emitted } from '../support/registry.js';

const site = (files) => emitted(files, emitSite, siteFilesOf);
const textOf = (html) =>
  html
    .replace(/<script.*?<\/script>/gs, '')
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ');
const numbered = (count, id) =>
  entries(...Array.from({ length: count }, (_, index) => id(index + 10)));

const UNEVEN = {
  ...entry('Acme/Tool/1.0A', {
    category: 'Theme',
    icon: 'my #1.png',
    deprecate: { migrateTo: 'acme.tool' },
  }),
  'plugins/Acme/Tool/1.0A/my #1.png': 'png',
  ...service('Acme/Tool/2', { containers: [{ image: IMAGE }] }),
  ...entry('acme/only/latest', {
    deprecate: { migrateTo: 'acme/tool/1.0a' },
    spec: { extensions: ['a b.vsix'] },
  }),
  'plugins/acme/only/latest/a b.vsix': 'zip',
  'plugins/a.b/1/meta.yaml':
    '{id: a.b, version: 1, type: Che Editor, url: "https://example.com/b.tar.gz"}',
};

test.each([
  ['the sample', readFiles(`${PROJECT}/registry`)],
  ['an empty', {}],
  ['a hostile', HOSTILE_REGISTRY],
  ['an uneven', UNEVEN],
  ['a paged', numbered(50, (n) => `acme/tool${n}/1`)],
])('every link of %s registry is relative and leads to a file', async (_, files) => {
  expect(brokenLinks(await built(files))).toEqual([]);
});

describe('a plug-in page', () => {
  test('shows what a workspace will run', async () => {
    const text = textOf((await site(AWKWARD_ENTRIES))['plugin/acme/my_tool/index.html']);
    for (const fact of [
      'Runs in Sidecar',
      `Image ${IMAGE}`,
      'data /a Persistent',
      '/t Ephemeral',
      'BOTH own',
      'Workspace environment Variable Value BOTH shared',
      'first Init container',
      'web 80 Private',
      'web 90 /x Public Secured https ide',
      'Say Hi echo &#39;a b&#39;',
      'Before stop down',
    ]) {
      expect(text).toContain(fact);
    }
  });

  test("follows latest, while a version's page pins that version and points to the better one", async () => {
    const output = await site({
      ...UNEVEN,
      ...entries('Acme/Tool/1'),
      'pegboard.yaml': 'baseUrl: https://example.com/r/',
    });
    expect(output['plugin/acme/tool/index.html']).toContain(
      'id: Acme/Tool/latest\n    registryUrl: https://example.com/r/v3<',
    );
    expect(output['plugin/acme/tool/1/index.html']).toContain('id: Acme/Tool/1\n');
    expect(textOf(output['plugin/acme/tool/1/index.html'])).toContain(
      'This is an older version. The latest is 2',
    );
    expect(textOf(output['plugin/acme/tool/1.0a/index.html'])).toContain(
      'This version is deprecated. Use version 2 instead.',
    );
    expect(textOf(output['plugin/acme/only/index.html'])).toContain('Use Acme/Tool instead.');
  });

  test('offers no snippet where Che could not start it', async () => {
    const text = textOf((await site(UNEVEN))['plugin/a/b/index.html']);
    expect(text).toContain('cannot be installed from here yet');
    expect(text).not.toContain('registryUrl');
  });

  test('folds all but ten versions', async () => {
    const html = (await site(numbered(13, (n) => `acme/tool/${n}`)))['plugin/acme/tool/index.html'];
    expect(textOf(html.slice(html.indexOf('<details')))).toMatch(
      /3 more versions .* 12 .* 11 .* 10 /,
    );
  });
});

test('the browse pages list every plug-in once, from A to Z', async () => {
  const output = await site(numbered(50, (n) => `acme/tool${n}/1`));
  const names = ['browse/', 'browse/2/', 'browse/3/'].map((page) =>
    output[`${page}index.html`].match(/(?<=data-field="title">)\w+/g),
  );
  expect(names.map((page) => page.length)).toEqual([24, 24, 2]);
  expect(names.flat()).toEqual(Array.from({ length: 50 }, (_, index) => `tool${index + 10}`));
});

test('the settings brand the site', async () => {
  const out = await built({
    ...entries('acme/tool/1'),
    'pegboard.yaml':
      'title: Acme\neditUrl: https://example.com/edit\ntheme: { logo: art/a.png, css: a.css, footer: Ask us }',
    'art/a.png': 'png',
    'a.css': 'b{}',
  });
  const html = readText(out, 'plugin/acme/tool/index.html');
  for (const piece of [
    '· Acme</title>',
    'src="../../../theme/logo.png"',
    'href="../../../theme/custom.css"',
    '>Ask us<',
    'href="https://example.com/edit/plugins/acme/tool/1/meta.yaml"',
  ]) {
    expect(html).toContain(piece);
  }
  expect(readText(out, 'theme/custom.css')).toBe('b{}');
});

describe('the sitemap', () => {
  test('needs a base URL', async () => {
    expect(await site(entries('acme/tool/1'))).not.toHaveProperty(['sitemap.xml']);
  });

  test('lists main pages only', async () => {
    const output = await site({
      ...entries('acme/tool/1'),
      'pegboard.yaml': 'baseUrl: https://example.com/r',
    });
    const paths = output['sitemap.xml'].match(/(?<=<loc>https:\/\/example.com\/r\/)[^<]*/g);
    expect(paths).toEqual(
      expect.arrayContaining(['', 'browse/', 'publisher/acme/', 'plugin/acme/tool/']),
    );
    expect(paths.filter((path) => /404|tool\/1/.test(path))).toEqual([]);
  });

  test('splits above 50,000 addresses', async () => {
    const pages = Array.from({ length: 50_001 }, (_, index) => `${index}/`);
    const files = Object.entries(await contentsOf(sitemapFiles(pages, 'https://example.com/')));
    expect(files.map(([path, xml]) => [path, xml.match(/<loc>/g).length])).toEqual([
      ['sitemap-1.xml', 50_000],
      ['sitemap-2.xml', 1],
      ['sitemap.xml', 2],
    ]);
  });
});
