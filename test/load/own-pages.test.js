import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { build, check } from '../../src/index.ts';
import { LIMITS } from '../../src/model/limits.ts';
import { PNG, sha256 } from '../support/archives.js';
import { folderWith, listFiles, readText, writeFiles } from '../support/files.js';
import { catalogOf, checkFiles } from '../support/registry.js';

const listing = (...files) => ({
  'pegboard.yaml': `pages:\n${files.map((it) => `  - ${it}\n`).join('')}`,
});
const described = ({ problems }) =>
  problems.map((it) => `${it.file}:${it.line} ${it.severity} ${it.code}`);

test.each([
  ['absent.md', 'missing-file', 'There is no file'],
  ['../b.md', 'missing-file', 'outside the registry'],
  ['/b.md', 'missing-file', 'outside the registry'],
  ['.hidden.md', 'missing-file', 'Hidden files'],
  ['./a.md', 'duplicate-name', 'listed twice'],
  ['docs/A.md', 'duplicate-name', 'pages/a/'],
  ['long.md', 'limit-exceeded', '0.25 MiB'],
  ['pegboard.yaml', 'invalid-value', 'Markdown'],
  ['https://example.com/b.md', 'invalid-value', 'Markdown'],
])('the page %s is refused at its line', async (file, code, words) => {
  const result = await checkFiles({
    ...listing('a.md', file),
    'a.md': '# A',
    'docs/A.md': '# A',
    '.hidden.md': '# A',
    'long.md': 'a'.repeat(LIMITS.pageBytes + 1),
  });
  expect(described(result)).toEqual([`pegboard.yaml:3 error ${code}`]);
  expect(result.problems[0].message + result.problems[0].fix).toContain(words);
});

test('a symbolic link out of the registry is no page', async () => {
  const registry = folderWith(listing('a.md'));
  symlinkSync(join(folderWith({ 'b.md': '# Private' }), 'b.md'), join(registry, 'a.md'));
  expect(described(await check(registry))).toEqual(['pegboard.yaml:2 error missing-file']);
});

test.each([
  ['![A](absent.png)', 'warning missing-file'],
  ['<img src="../../a.png">', 'warning missing-file'],
  ['![A](../pegboard.yaml)', 'warning wrong-format'],
  ['![A](https://example.com/a.png)', 'warning invalid-url'],
  ['[B](unlisted.md)', 'warning broken-link'],
  ['[B](b.md#absent)', 'warning broken-link'],
  ['[B](#absent)', 'warning broken-link'],
  ['[B](slack://channel)', 'warning broken-link'],
  ['[B](b.md#Set-Up) [C](/docs/b.md) [D](/connect/) [E](#a) [F](mailto:a@example.com)'],
  ['`![A](absent.png)` <!-- <img src="absent.png"> -->'],
])('in a page, %s gives %s', async (line, problem) => {
  const result = await checkFiles({
    ...listing('docs/a.md', 'docs/b.md'),
    'docs/a.md': `---\ntags: a\n---\n# A\n\nFirst line,\n${line}\n`,
    'docs/b.md': '## Set up',
  });
  expect(described(result)).toEqual(problem ? [`docs/a.md:7 ${problem}`] : []);
});

test.each([
  ['# Ask *us* &amp; `them` :wave:', 'Ask us & them 👋'],
  ['\ufeff<!-- # No -->\r\n\r\nAsk\r\n===\r\n', 'Ask'],
  ['<h1 align="center">Ask</h1>', 'Ask'],
  ['---\ntitle: "Ask: how"\n---\n# Other', 'Ask: how'],
  ['#\u00a0Ask', 'Ask'],
  ['## Step 1', 'How to ask'],
  ['', 'How to ask'],
])('the title of %j is %s', async (text, title) => {
  const { settings } = await catalogOf({ ...listing('how-to-ask.md'), 'how-to-ask.md': text });
  expect(settings.pages).toMatchObject([{ title, path: 'pages/how-to-ask/' }]);
});

test('pages link to each other, show their pictures, and follow each edit in a rebuild', async () => {
  const registry = folderWith({
    ...listing('docs\\ask.md', 'Our Rules.md'),
    'docs/ask.md':
      '# Ask\n\n[Rules](../Our%20Rules.md#Set-up) [Connect](/connect/) ![Form](<img/a b.png>)<script>run()</script>',
    'Our Rules.md': '# Rules &lt;b>\n\n## Set up',
    'docs/img/a b.png': PNG,
  });
  const out = join(folderWith(), 'out');
  const rebuild = async (files) => {
    writeFiles(registry, files);
    expect((await build(registry, { out })).problems).toEqual([]);
    return readText(out, 'pages/ask/index.html');
  };
  const pictureOf = (bytes) => `content/${sha256(bytes).slice(0, 32)}.png`;

  expect(await rebuild({})).toContain(
    `<span id="page-ask"></span>\n<p><a href="../../pages/our-rules/#page-set-up">Rules</a> <a href="../../connect/">Connect</a> <img src="../../${pictureOf(PNG)}" alt="Form" loading="lazy"></p>`,
  );
  expect(readText(out, 'pages/our-rules/index.html')).toContain('<h2 id="page-set-up">');
  expect(readText(out, 'index.html')).toMatch(/href="\.\/pages\/our-rules\/">\s*Rules &lt;b&gt;/);

  const other = Buffer.concat([PNG, Buffer.from('2')]);
  expect(await rebuild({ 'docs/img/a b.png': other })).toContain(pictureOf(other));
  expect(listFiles(out).filter((it) => it.startsWith('content/'))).toEqual([pictureOf(other)]);
  expect(await rebuild({ 'docs/ask.md': '# Ask\n\nBy mail.' })).toContain('By mail.');
  expect(await rebuild(listing('docs/ask.md'))).not.toContain('our-rules');
  expect(listFiles(out).filter((it) => /^(pages|content)\//.test(it))).toEqual([
    'pages/ask/index.html',
  ]);
});
