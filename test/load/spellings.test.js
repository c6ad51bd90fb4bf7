import { describe, expect, test } from 'vitest';
import { TOOL, TOOL_PATH, toolWith } from '../support/entries.js';
import { checkFiles, problemsIn, releaseOf } from '../support/registry.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const asTool = (content) => ({ [TOOL_PATH]: content });

describe('reads the same as the clean file', () => {
  test.each([
    ['a byte-order mark', asTool(`\uFEFF${TOOL}`)],
    ['UTF-16 LE', asTool(utf16(`\uFEFF${TOOL}`))],
    ['UTF-16 BE', asTool(utf16(`\uFEFF${TOOL}`).swap16())],
    ['UTF-16 without a mark', asTool(utf16(TOOL))],
    ['CRLF', asTool(TOOL.replaceAll('\n', '\r\n'))],
    ['CR', asTool(TOOL.replaceAll('\n', '\r'))],
    ['trailing spaces and empty lines', asTool(TOOL.replaceAll('\n', ' \t\n\n'))],
    ['document markers', asTool(`%YAML 1.1\n---\n${TOOL}...\n---\n`)],
    ['.yml and capitals in the name', { 'plugins/acme/tool/1.0/Meta.YML': TOOL }],
    [
      'stray files',
      {
        ...asTool(TOOL),
        'plugins/.DS_Store': '\0',
        'plugins/acme/README.md': '#',
        'plugins/acme/tool/1.0/._meta.yaml': '\0',
      },
    ],
    ['another case in the type', toolWith('VS Code extension', 'vscode Extension')],
    ['another case in the category', toolWith('Language', 'LANGUAGE')],
    [
      'blank text for an optional value',
      toolWith('mountSources', 'cpuLimit: ""\n      mountSources'),
    ],
    ['a capital in the name of the tree', { 'Plugins/acme/tool/1.0/meta.yaml': TOOL }],
    ['MiB', toolWith('512Mi', '512 MiB')],
    ['a unit in small letters', toolWith('512Mi', '512mi')],
    ['1 for true', toolWith('true', '1')],
    ['a quoted port', toolWith('targetPort: 8080', 'targetPort: "8080"')],
    ['yes for true', toolWith('true', 'Yes')],
    ['a timestamp for a date', toolWith('2020-03-04', '2020-03-04T10:00:00Z')],
    ['an empty key', toolWith('spec:', 'deprecate:\nicon: ~\nspec:\n  initContainers:')],
    ['one value for a list', toolWith(':\n    - https', ': https')],
    ['one mapping for a list', toolWith('- exposedPort', 'exposedPort')],
    ['a merge key', toolWith('memoryLimit: 512Mi', '<<: { memoryLimit: 512Mi, name: other }')],
    ['an anchor', asTool(TOOL.replace('8080', '&port 8080').replace(/8080\n$/, '*port\n'))],
  ])('%s', async (_, files) => {
    const { problems, catalog } = await checkFiles(files);
    expect(problems).toEqual([]);
    expect({ ...catalog.plugins[0].latest, file: TOOL_PATH }).toEqual(
      await releaseOf(asTool(TOOL)),
    );
  });
});

test('Windows-1252 is read, with a warning at the first guess', async () => {
  const files = asTool(Buffer.from(TOOL.replace('things', '\x93things\x94 for 5\x80'), 'latin1'));
  expect(await problemsIn(files)).toEqual(['6:17 warning encoding']);
  expect(await releaseOf(files)).toMatchObject({
    displayName: 'Café Tool',
    description: 'Does “things” for 5€.',
  });
});

test.each([
  ['Windows-1251', '\xce\xf2\xeb\xe0\xe4\xf7\xe8\xea'],
  ['Shift JIS', '\x83c\x81[\x83\x8b'],
  ['UTF-8 with one stray byte', 'Caf\xc3\xa9 No\xebl'],
])('%s is refused rather than garbled', async (_, name) => {
  const files = asTool(Buffer.from(TOOL.replace('Café Tool', name), 'latin1'));
  expect(await problemsIn(files)).toEqual([expect.stringMatching(/^6:\d+ error encoding/)]);
});

test.each([
  ['512MB', '512M'],
  ['512m', '512M'],
  ['1.5 gb', '1.5G'],
  ['500000K', '500000k'],
])('%s of memory is read as %s, and not silently', async (written, read) => {
  const files = toolWith('512Mi', written);
  expect(await problemsIn(files)).toEqual(['16:20 warning invalid-quantity']);
  expect((await releaseOf(files)).containers[0].memoryLimit).toBe(read);
});

test('in a file with tabs, a problem is at its own line and column', async () => {
  const tabbed = TOOL.replace('512Mi', 'lots').replace(/^( {2})+/gm, (it) =>
    '\t'.repeat(it.length / 2),
  );
  const { problems } = await checkFiles(asTool(tabbed));
  expect(problems).toMatchObject([{ line: 16, column: 17 }]);
  expect(problems[0].excerpt.at(-1)).toBe('\t\t\tmemoryLimit: lots');
});

test('scalars keep their text', async () => {
  const env = ['3130', 'no', '1.10', '0x1F', '2020-01-01', '" a "', ''].map(
    (value, index) => `{ name: V${index}, value: ${value} }`,
  );
  const release = await releaseOf({
    'plugins/acme/tool/1.10/meta.yaml': TOOL.replace('version: 1.0', 'version: 1.10').replace(
      'mountSources: true',
      `env: [${env}]`,
    ),
  });
  expect(release.version).toBe('1.10');
  expect(release.containers[0].env.map((it) => it.value)).toEqual([
    '3130',
    'no',
    '1.10',
    '0x1F',
    '2020-01-01',
    ' a ',
    '',
  ]);
});

test('a key named __proto__ is data', async () => {
  const release = await releaseOf(toolWith('category: Language', '__proto__: { category: Theme }'));
  expect(release.category).toBe('Other');
  expect(Object.keys(release.unknownKeys.top)).toEqual(['__proto__']);
});
