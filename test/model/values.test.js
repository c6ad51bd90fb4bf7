import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { formatDate, parseDate } from '../../src/util/dates.ts';
import { facetPage } from '../../src/model/facets.ts';
import { parseReference, splitV1Id } from '../../src/model/ids.ts';
import { parseImageReference } from '../../src/model/images.ts';
import { parseCpu, parseMemory } from '../../src/model/quantities.ts';
import { shellJoin } from '../../src/util/shell.ts';
import { isWebUrl, parseBaseUrl } from '../../src/model/urls.ts';

describe('quantities', () => {
  test.each([
    ['512M', 512_000_000],
    ['512Mi', 536_870_912],
    ['1.5Gi', 1_610_612_736],
    ['129e6', 129_000_000],
    ['1073741824', 1_073_741_824],
    ...['512m', '512MB', '1g', '-1Gi', '1 Gi', 'Mi', '', '1e999'].map((text) => [text, undefined]),
  ])('memory %j is %s', (text, bytes) => expect(parseMemory(text)).toBe(bytes));

  test.each([
    ['500m', 500],
    ['0.5', 500],
    ['2', 2000],
    ...['500M', '1.2.3', 'two'].map((text) => [text, undefined]),
  ])('CPU %j is %s', (text, millicores) => expect(parseCpu(text)).toBe(millicores));
});

describe('image references', () => {
  const digest = `sha256:${'a'.repeat(64)}`;
  test.each([
    ['alpine', { repository: 'alpine' }],
    ['eclipse/che:next', { repository: 'eclipse/che', tag: 'next' }],
    ['localhost/a', { registry: 'localhost', repository: 'a' }],
    ['Host:5000/a/b/c', { registry: 'Host:5000', repository: 'a/b/c' }],
    ['[::1]:5000/a__b:V1', { registry: '[::1]:5000', repository: 'a__b', tag: 'V1' }],
    [`quay.io/a:1@${digest}`, { registry: 'quay.io', repository: 'a', tag: '1', digest }],
  ])('%s', (text, parts) => expect(parseImageReference(text)).toEqual(parts));

  test.each([
    ['quay.io/Acme/a', 'capital'],
    ['https://quay.io/a', 'scheme'],
    ['quay.io/a: 1', 'space'],
    ['quay.io/a:', 'tag'],
    ['quay.io//a', 'repository'],
    ['a:1:2', 'repository'],
    ['', 'repository'],
    ['a@sha256:abc', 'digest'],
    ['bad_host.io/a', 'registry'],
    ['a'.repeat(256), '255'],
  ])('%j is refused for its %s', (text, cause) => {
    expect(parseImageReference(text).fault).toContain(cause);
  });
});

describe('ids', () => {
  test.each([
    ['acme.tool', { plugin: 'acme.tool' }],
    ['Acme/Tool@1.2.3', { plugin: 'Acme/Tool', version: '1.2.3' }],
    ['org.acme/tool/latest', { plugin: 'org.acme/tool', version: 'latest' }],
    ['acme.tool@next', { plugin: 'acme.tool', version: 'next' }],
    ...['tool', 'acme.*', 'acme.tool@^1', 'a/b/c/d'].map((text) => [text, undefined]),
  ])('reference %s', (text, reference) => expect(parseReference(text)).toEqual(reference));

  test.each([
    ['redhat.vscode-xml', 'redhat', 'vscode-xml'],
    ['org.eclipse.che.editor.theia', 'org.eclipse.che.editor', 'theia'],
    ['che-dummy-plugin', 'red-hat-inc', 'che-dummy-plugin'],
  ])('v1 id %s', (id, publisher, name) => {
    expect(splitV1Id(id, 'Red Hat, Inc.')).toEqual({ publisher, name });
  });
});

describe('dates', () => {
  test.each([
    '2020-03-04',
    '2020/3/4',
    '20200304',
    '2020-03-04T23:59:00-08:00',
    '4 Mar 2020',
    'March 4, 2020',
  ])('%s', (text) => expect(parseDate(text)).toBe('2020-03-04'));
  test.each(['03/04/2020', '2020-02-30', '2020-13-01', '4 Foo 2020', 'soon'])(
    '%s is refused',
    (text) => expect(parseDate(text)).toBeUndefined(),
  );
  test.each(['19/02/2019', '2/19/2019', '19.2.2019'])('%s can only be read one way', (text) =>
    expect(parseDate(text)).toBe('2019-02-19'),
  );
  test('are shown in one form', () => expect(formatDate('2026-03-04')).toBe('4 Mar 2026'));
});

describe('addresses', () => {
  test.each([
    'javascript:alert(1)',
    ' https://a.example',
    'data:text/html,x',
    '//a.example',
    'https:a',
    'https://a\n.example',
  ])('%j is not a web address', (text) => expect(isWebUrl(text)).toBe(false));
  test.each([
    ['https://a.example', 'https://a.example/'],
    ['HTTP://A.example:81/x//y', 'http://a.example:81/x/y/'],
    ...['/x/', 'https://a.example/?x', 'https://u:p@a.example/', 'https://a.example/x;y'].map(
      (it) => [it, undefined],
    ),
  ])('base URL %s', (text, url) => expect(parseBaseUrl(text)).toBe(url));

  test('each category has a page of its own, inside its folder', () => {
    const pages = ['C', 'C++', 'C#', '言語', '工具', '../..'].map((it) =>
      facetPage('category', it),
    );
    expect(new Set(pages).size).toBe(6);
    for (const page of pages) expect(page).toMatch(/^category\/[-a-z0-9]+\/$/);
  });
});

test.skipIf(process.platform === 'win32')('a shell gives back the words that were joined', () => {
  const words = ["it's", '$HOME', '`id`', 'a b', '', '*', 'a;b', 'A=1', '~'];
  const printed = execFileSync('sh', ['-c', `printf '%s\\n' ${shellJoin(words)}`], {
    encoding: 'utf8',
  });
  expect(printed.split('\n').slice(0, -1)).toEqual(words);
});
