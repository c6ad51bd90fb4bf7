import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { WRITTEN_FILES } from '../support/written-files.js';

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const tabbed = (width) => (text) =>
  text.replace(new RegExp(`^( {${width}})+`, 'gm'), (it) => '\t'.repeat(it.length / width));
const swap = (from, to) => (text) => text.replace(from, to);

/** Each with the ending of the files that it applies to. One that changes nothing in a file is not tried. */
const FORMS = [
  ['a byte-order mark', '', (text) => `\uFEFF${text}`],
  ['UTF-16, as PowerShell writes it', '', (text) => utf16(text.replaceAll('\n', '\r\n'))],
  ['UTF-16 BE', '', (text) => utf16(text).swap16()],
  ['CRLF', '', swap(/\n/g, '\r\n')],
  ['trailing spaces and empty lines', '', (text) => `\n${text.replaceAll('\n', ' \t\n\n')}`],
  ['no last line end', '', (text) => text.trimEnd()],
  ['a tab for two spaces', '', tabbed(2)],
  ['a tab for four spaces', 'json', tabbed(4)],
  ['a tab after a colon', '', swap(/: /g, ':\t')],
  ['a --- line', 'yaml', (text) => `---\n${text}`],
  [
    'an anchor and a merge key',
    'yaml',
    swap(/(memoryLimit: 512Mi|title: Café|description: Café|name: Café$)/m, '<<: &shared { $1 }'),
  ],
  ['comments', 'json', (text) => `// Ours\n${text.replace('\n', ' /* yours */\n')}`],
  ['trailing commas', 'json', swap(/\n *[\]}]/g, ',$&')],
  ['a quoted version', '', swap(/(versions?"?: )(1\.10?|1\.0)$/m, '$1"$2"')],
  [
    'quoted numbers and booleans',
    'yaml',
    swap(/(Port|retries|mountSources|mirror|mixin|preReleases|value): (\w+)/g, '$1: "$2"'),
  ],
  ['yes for true', 'yaml', swap(/(mountSources|mirror|mixin|preReleases): true/g, '$1: Yes')],
  [
    'values in another case',
    'yaml',
    swap(/Che Plugin|VS Code extension|linux-x64|(?<=protocol: )https/g, (it) => it.toUpperCase()),
  ],
  ['a date in words', 'yaml', swap('2020-03-04', 'March 4, 2020')],
  ['a date with dots', 'yaml', swap('2020-03-04', '04.03.2020')],
  ['MiB', 'yaml', swap('512Mi', '512 MiB')],
  ['an empty key', 'yaml', swap(/^( *)(memoryLimit: 512Mi)/m, '$1$2\n$1cpuLimit:')],
  [
    'an empty key at the top',
    'yaml',
    swap(/^(title|name): Café$/m, (line, key) => `${line}\n${key === 'title' ? 'block' : 'icon'}:`),
  ],
  ['one value for a list', 'yaml', swap(/:\n *- ([^\s]+)$/gm, ': $1')],
  ['one value for a list', 'json', swap(/\[\s*("acme.tool")\s*\]/, '$1')],
];

describe.each(WRITTEN_FILES)('$kind', ({ path, text, read }) => {
  async function expectClean(content, name = path) {
    const clean = await read(path, text);
    expect(clean).toEqual({ result: expect.any(String), problems: [] });
    expect(await read(name, content)).toEqual(clean);
  }

  const forms = FORMS.filter(
    ([, ending, change]) => path.endsWith(ending) && change(text) !== text,
  );
  test.each(forms)('with %s', (_, __, change) => expectClean(change(text)));

  test('in capitals and as .yml', () =>
    expectClean(
      text,
      path.replace(/[^/]+$/, (name) => name.replace('yaml', 'yml').toUpperCase()),
    ));

  if (text.includes('Café')) {
    test('in Windows-1252', async () => {
      const { result, problems } = await read(path, Buffer.from(text, 'latin1'));
      expect(result).toBe((await read(path, text)).result);
      expect(problems).toMatchObject([{ severity: 'warning', code: 'encoding' }]);
    });

    test('with text in any script', async () => {
      const name = 'Отладчик 调试器 مصحح 🧩';
      const { result } = await read(path, text.replace('Café', name));
      expect(result).toBe((await read(path, text)).result.replaceAll('Café', name));
    });
  }

  if (text.includes('512Mi')) {
    test.each(['512MB', '512m'])('with %s of memory', async (amount) => {
      const { result, problems } = await read(path, text.replace('512Mi', amount));
      expect(result).toBe((await read(path, text.replace('512Mi', '512M'))).result);
      expect(problems).toMatchObject([
        { severity: 'warning', message: expect.stringContaining(amount) },
      ]);
    });
  }

  // Other tools' lists take the last of two equal keys.
  if (!/txt$|^(extensions|devcontainer|openvsx-sync)\.json$/.test(path)) {
    test('with a key twice', async () => {
      const lines = text.split('\n');
      const index = lines.findIndex((line) => /^ *"?\w+"?: [^[{]/.test(line));
      const copy = path.endsWith('json') ? lines[index].replace(/,?$/, ',') : lines[index];
      const { problems } = await read(path, lines.toSpliced(index, 0, copy).join('\n'));
      const message = expect.stringContaining(`on lines ${index + 1} and ${index + 2}`);
      expect(problems).toMatchObject([{ severity: 'error', code: 'duplicate-key', message }]);
    });
  }

  test('mangled, gives a result or a problem within the file, and never a crash', async () => {
    const junk = fc.constantFrom(
      ...'|:|- |\n|  |\t|[|}|"|,|&a |*a|<<: |? |#|//|\0|~|!|---\n|..|__proto__'.split('|'),
    );
    const edit = fc.tuple(fc.nat(text.length), fc.nat(30), junk);
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
        const mangled = edits.reduce(
          (it, [at, cut, insert]) => it.slice(0, at) + insert + it.slice(at + cut),
          text,
        );
        const { result, problems } = await read(path, mangled);
        // A policy that has lost its rule refuses nothing.
        if (!path.startsWith('policy'))
          expect(result ?? problems.find((it) => it.severity === 'error')).toBeDefined();
        for (const { line, column } of problems.filter(({ file }) => file.endsWith(path)))
          expect(column).toBeLessThanOrEqual(mangled.split('\n')[line - 1].length + 1);
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});
