import { describe, expect, test } from 'vitest';
import { entries, entry } from '../support/entries.js';
import { catalogOf, checkFiles } from '../support/registry.js';

const versions = (...list) => entries(...list.map((version) => `acme/tool/${version}`));
const pin = (content) => ({ 'plugins/acme/tool/latest.txt': content });
const block = (...ids) => ({ 'pegboard.yaml': `block: [${ids}]` });
const copyOf = (version, fields) =>
  entry('acme/tool/latest', {
    spec: { extensions: [`https://example.com/tool-${version}.vsix`] },
    ...fields,
  });

async function resolved(files) {
  const { catalog, problems } = await checkFiles(files);
  const plugin = catalog?.plugins[0];
  return [
    plugin?.latest.version,
    plugin?.releases.map((it) => it.version).join(' '),
    ...problems.map((it) => `${it.severity} ${it.code}`),
  ];
}

describe('latest', () => {
  // prettier-ignore
  test.each([
    ['the highest stable', versions('1.2.0', '1.10.0', '1.9.0', '2.0.0-rc1', 'next'), ['1.10.0', '2.0.0-rc1 1.10.0 1.9.0 1.2.0 next']],
    ['else the highest pre-release', versions('1.0-b', '1.0-a', 'next'), ['1.0-b', '1.0-b 1.0-a next']],
    ['else a channel', versions('nightly', 'next'), ['next', 'next nightly']],
    ['a pin', { ...versions('1', '2'), ...pin('1\n') }, ['1', '2 1']],
    ['a pin to a channel', { ...versions('1', 'next'), ...pin('next') }, ['next', '1 next']],
    ['a pin as Windows writes it', { ...versions('1', '2'), ...pin(Buffer.from('\uFEFF"1" \r\n\r\n', 'utf16le')) }, ['1', '2 1']],
    ['a committed copy, as a pin', { ...versions('1', '2'), ...copyOf('1', { firstPublicationDate: '2020-01-01' }) }, ['1', '2 1']],
    ['a committed copy that kept its number', { ...versions('1', '2'), ...copyOf('1', { version: '1' }) }, ['1', '2 1']],
    ['a committed folder like no other', { ...versions('1'), ...copyOf('1', { title: 'Other' }) }, ['latest', 'latest 1']],
    ['a committed folder alone', versions('latest'), ['latest', 'latest']],
    ['a pin over a committed folder', { ...versions('1', '2'), ...copyOf('2'), ...pin('1') }, ['1', '2 1', 'warning ignored-file']],
    ['a pin to the committed folder', { ...versions('1', '2'), ...copyOf('1'), ...pin('latest') }, ['1', '2 1']],
  ])('is %s', async (_, files, expected) => expect(await resolved(files)).toEqual(expected));

  test.each([
    ['1.0.1', 'dangling-pin', 'Did you mean "1.0.0"? Name one of 2.0.0, 1.0.0,'],
    ['', 'dangling-pin', 'Name one of'],
    ['1.0.0\n2.0.0', 'invalid-value', 'Keep only'],
  ])('a pin of %j is an error', async (text, code, fix) => {
    const { problems } = await checkFiles({ ...versions('1.0.0', '2.0.0'), ...pin(text) });
    expect(problems).toMatchObject([
      {
        file: 'plugins/acme/tool/latest.txt',
        severity: 'error',
        code,
        fix: expect.stringContaining(fix),
      },
    ]);
  });
});

describe('block', () => {
  // prettier-ignore
  test.each([
    ['a version', { ...versions('1', '2'), ...block('ACME.Tool@2') }, ['1', '1']],
    ['a plug-in, pin and all', { ...versions('1', '2'), ...pin('1'), ...block('acme/tool') }, [undefined, undefined]],
    ['a pinned version', { ...versions('1', '2', '3'), ...pin('1'), ...block('acme.tool@1') }, ['3', '3 2', 'warning blocked-pin']],
    ['a version and its committed copy', { ...versions('1', '2'), ...copyOf('2', { title: 'Other' }), ...block('acme.tool@2') }, ['1', '1', 'warning blocked-pin']],
    ['nothing, if misspelt', { ...versions('1'), ...block('acme.toll') }, ['1', '1', 'warning unused-block']],
    ['nothing, for an unknown version', { ...versions('1'), ...block('acme.tool@7') }, ['1', '1', 'warning unused-block']],
  ])('removes %s', async (_, files, expected) => expect(await resolved(files)).toEqual(expected));
});

test('plug-ins are sorted by id, ignoring case', async () => {
  const { plugins } = await catalogOf(entries('b/a/1', 'C/a/1', 'a/b/1'));
  expect(plugins.map((it) => it.publisher)).toEqual(['a', 'b', 'C']);
});
