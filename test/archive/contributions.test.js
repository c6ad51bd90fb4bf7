import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readContributions } from '../../src/archive/contributions.ts';
import { contributionsSchema } from '../../src/model/schemas/contributions.ts';
import { toHtml } from '../../src/site/markup.ts';
import { contributionsTree } from '../../src/site/trees/contributions.ts';
import { codesOf, curated, following, messagesOf } from '../support/curated.js';
import { readJson, readText } from '../support/files.js';
import { built, checkFiles } from '../support/registry.js';
import { dropped } from '../support/served.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const settings = (properties) => ({ configuration: { properties } });
const shown = (contributes) =>
  toHtml(contributionsTree(readContributions({ contributes })))
    .replace(/<[^>]+>/g, ' ')
    .replace(/ +/g, ' ');

test.each([
  [
    settings({
      a: {
        type: ['string', 'null'],
        default: null,
        enum: ['x', null],
        enumDescriptions: ['Ex'],
        markdownDescription: 'See `#b#` and [docs](https://example.com).',
      },
    }),
    'a string or null, default null See b and docs. &#34;x&#34; Ex null',
  ],
  [
    { keybindings: { command: 'a', key: 'ctrl+k v', mac: 'cmd+k v' } },
    'ctrl+k then v Linux, Windows cmd+k then v macOS',
  ],
  [
    {
      viewsContainers: { panel: [{ id: 'c', title: 'Box' }] },
      views: { c: [{ id: 'v', name: 'Tree', type: 'webview' }] },
    },
    'Box c in panel Tree v Web view',
  ],
  [
    { commands: [{ command: 'a', title: { value: '<b>' }, category: 'Git' }] },
    'Git: &#60;b&#62; a',
  ],
])('a table reads well: %#', (contributes, text) => {
  expect(shown(contributes)).toContain(text);
});

test.each([
  [
    settings({ a: { type: 'number', default: '5' } }),
    'The default of "a", "5", fails its own schema: it must be number.',
  ],
  [
    settings({ a: { type: 'array', items: { enum: [1] }, default: [2] } }),
    '/0 must be equal to one of the allowed values',
  ],
  [settings({ a: { pattern: '^(a+)+$', default: `${'a'.repeat(60)}!` } }), 'must match pattern'],
  [
    {
      grammars: [
        { scopeName: 's', path: './gone.json' },
        { scopeName: 't', path: './Here.json' },
      ],
    },
    'The grammar file "./gone.json" is not in the archive.',
  ],
  [
    { views: { explorer: [{ id: 'a' }], nowhere: [{ id: 'b' }] } },
    'The view "b" is in the container "nowhere"',
  ],
])('check warns: %#', async (contributes, message) => {
  const result = await checkFiles(
    dropped(['acme.tool@1.0.0', { contributes, files: { 'here.json': '{}' } }]),
  );
  expect([codesOf(result), messagesOf(result)]).toEqual([
    ['warning invalid-contribution'],
    expect.stringContaining(message),
  ]);
});

test("a locked archive's flaws are told from the lock, once for all platforms", async () => {
  const openvsx = await startOpenVsx();
  for (const platform of ['linux-x64', 'web'])
    openvsx.publish('acme.tool@1.0.0', {
      platform,
      contributes: settings({ a: { type: 'string', default: 1 } }),
    });
  const registry = curated(following('acme.tool'), { openvsx });
  await registry.refresh();
  expect((await registry.check()).problems).toMatchObject([
    { code: 'invalid-contribution', file: 'plugins/acme/tool/source.yaml' },
  ]);
});

test('a schema that cannot be used is passed over, and nothing malformed stops a build', async () => {
  const unusable = {
    a: { type: 'text', default: 1 },
    b: { $ref: '#', default: 1 },
    c: { pattern: '(?=', default: '' },
    d: { $async: true, type: 'string', default: 1 },
    e: 7,
  };
  const contributes = {
    ...settings(unusable),
    languages: [null, { id: '../x', extensions: 3, firstLine: '(' }],
    menus: 'none',
    keybindings: [[]],
    themes: { label: 1 },
  };
  const files = dropped([
    'acme.tool@1.0.0',
    { contributes, activationEvents: 'onLanguage:../../x' },
  ]);
  expect((await checkFiles(files)).problems).toEqual([]);
  expect(readText(await built(files), 'plugin/acme/tool/index.html')).toContain('What it adds');
});

test('any JSON at any point gives contributions that fit their schema and can be drawn', () => {
  const points =
    'languages grammars configuration commands keybindings menus views viewsContainers customEditors debuggers themes snippets'.split(
      ' ',
    );
  const keys = fc.constantFrom(
    ...'id key title properties enum enumDescriptions type default oneOf selector aliases path'.split(
      ' ',
    ),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.jsonValue({ maxDepth: 1 }),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(keys, tie('value'), { maxKeys: 4 }),
    ),
  }));
  fc.assert(
    fc.property(fc.dictionary(fc.constantFrom(...points), value), (contributes) => {
      const read = contributionsSchema.parse(readContributions({ contributes }));
      expect(toHtml(contributionsTree(read) ?? '')).not.toMatch(/undefined|\[object/);
    }),
    { seed: 17, numRuns: 400 },
  );
});

test('the version list says what each release changed', async () => {
  const release = (version, commands, properties, more) => [
    `acme.tool@${version}`,
    {
      contributes: { commands: commands.map((command) => ({ command })), ...settings(properties) },
      ...more,
    },
  ];
  const out = await built(
    dropped(
      release('1.0.0', ['old'], { kept: { default: 1 }, told: { description: 'A' } }),
      release('1.1.0', ['old'], { kept: { default: 1 }, told: { description: 'B' } }),
      release(
        '2.0.0',
        ['new'],
        { kept: { default: 2 }, told: {}, fresh: {} },
        { engine: '^1.90.0', extensionDependencies: ['acme.a', 'acme.b'] },
      ),
    ),
  );
  expect(
    readJson(out, 'catalog/v1/plugins/acme/tool.json').versions.map((it) => it.changes),
  ).toEqual([
    {
      since: '1.1.0',
      settings: { added: ['fresh'], removed: [], changed: ['kept'] },
      commands: { added: ['new'], removed: ['old'], changed: [] },
      dependencies: { added: ['acme.a', 'acme.b'], removed: [], changed: [] },
      engine: { from: '^1.60.0', to: '^1.90.0' },
    },
    { since: '1.0.0' },
    undefined,
  ]);
  expect(readText(out, 'plugin/acme/tool/index.html').match(/Since [^<]*/g)).toEqual([
    'Since 1.1.0: 1 setting added, 1 setting changed, 1 command added, 1 command removed, 2 dependencies added, another editor version',
  ]);
});
