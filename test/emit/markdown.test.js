import fc from 'fast-check';
import { fromHtml } from 'hast-util-from-html';
import { expect, test } from 'vitest';
import { highlight } from '../../src/emit/site/markdown/highlight.ts';
import { renderMarkdown } from '../../src/emit/site/markdown/render.ts';
import { vsix } from '../support/archives.js';
import { readText } from '../support/files.js';
import { HOSTILE_MARKDOWN } from '../support/hostile.js';
import { built } from '../support/registry.js';

const LOCAL = '../../content/abc.png';
const render = (text) =>
  renderMarkdown(text, { idPrefix: 'readme-', pictures: new Map([['media/a.png', LOCAL]]) }).trim();

test.each([
  ['![First](./Media/A.png?raw=true)', `<p><img src="${LOCAL}" alt="First" loading="lazy"></p>`],
  [
    '![First](https://github.com/acme/tool/raw/HEAD/media/a.png)',
    `<p><img src="${LOCAL}" alt="First" loading="lazy"></p>`,
  ],
  ['![Second](media/b.png)', '<p>Second</p>'],
  [
    '![Demo](https://other.example/d.gif)',
    '<p><a href="https://other.example/d.gif" rel="nofollow noreferrer">Demo</a></p>',
  ],
  [
    '[![Build](https://other.example/b.svg)](https://ci.example/)',
    '<p><a href="https://ci.example/" rel="nofollow noreferrer">Build</a></p>',
  ],
  ['[Guide](docs/guide.md)', '<p>Guide</p>'],
  [
    '## Set up\n[Go](#set-up)',
    '<h3 id="readme-set-up">Set up</h3>\n<p><a href="#readme-set-up">Go</a></p>',
  ],
  [
    '# A\n#### B\n## C',
    '<h3 id="readme-a">A</h3>\n<h4 id="readme-b">B</h4>\n<h4 id="readme-c">C</h4>',
  ],
  [
    '> [!WARNING]\n> It **deletes**.',
    '<div class="alert-warning"><p><strong>Warning</strong></p>\n<p>It <strong>deletes</strong>.</p>\n</div>',
  ],
  ['> [!tip]\n>\n> Go.', '<div class="alert-tip"><p><strong>Tip</strong></p><p>Go.</p></div>'],
  ['> [!NOTE]  \n> Go.', '<div class="alert-note"><p><strong>Note</strong></p><p>Go.</p></div>'],
  ['> [!NOTE] is a mark', '<blockquote><p>[!NOTE] is a mark</p></blockquote>'],
  ['<div class="alert-note"><input type="checkbox">a</div>', '<div>a</div>'],
  [
    '- [x] a\n\n- [ ] b\n\n- [x]c',
    '<ul><li class="task"><p><input type="checkbox" disabled checked aria-label="Done">a</p></li><li class="task"><p><input type="checkbox" disabled aria-label="Not done">b</p></li><li><p>[x]c</p></li></ul>',
  ],
  [
    ':rocket::+1: `:rocket:` 12:100:30 :no_such: :constructor: :)',
    '<p>🚀👍 <code>:rocket:</code> 12:100:30 :no_such: :constructor: :)</p>',
  ],
  ['[Nowhere](#absent)', '<p><span>Nowhere</span></p>'],
  ['![A](media/a.png#gh-dark-mode-only)', '<p></p>'],
  [
    '<img src="media/a.png" alt="A" style="height: 16px">',
    `<img src="${LOCAL}" alt="A" height="16" loading="lazy">`,
  ],
  ['[Large](media/a.png)', `<p><a href="${LOCAL}">Large</a></p>`],
  ['Edit package.json or main.rs', '<p>Edit package.json or main.rs</p>'],
])('%j', (markdown, html) => {
  const compact = (text) => text.replace(/(?<=>)\n+/g, '');
  expect(compact(render(markdown))).toBe(compact(html));
});

test.each([
  ['## Settings', '#Settings', 'settings'],
  ['## Settings', '#user-content-settings', 'settings'],
  ['## Größe ändern', '#Größe-ändern', 'größe-ändern'],
  ['## :rocket: Start', '#rocket-start', 'rocket-start'],
  ['## 🚀 Start', '#start', '-start'],
  ['## `a.b` & c', '#a.b-c', 'ab--c'],
  ['## Use\n## Use', '#use-1', 'use-1'],
  ['<a name="FAQ"></a>', '#FAQ', 'faq'],
  ['# Tool', '#top', 'tool'],
])('in %j, a link to %s leads to its target', (markdown, link, id) => {
  const html = render(`[Go](${link})\n\n${markdown}`);
  expect(html).toContain(`href="#readme-${id}"`);
  expect(html).toContain(`id="readme-${id}"`);
});

test("a README's links to its own changelog lead to that section, and a small SVG stays small", async () => {
  const blob = (repository) => `https://github.com/${repository}/blob/HEAD/CHANGELOG.md`;
  const out = await built({
    'plugins/a.vsix': vsix('acme.tool@1.0.0', {
      repository: 'https://github.com/acme/tool.git',
      files: {
        'README.md': `[a](./CHANGELOG.md#v1) [b](${blob('acme/tool')}) [c](${blob('acme/lib')}) [d](LICENSE) ![e](e.svg)`,
        'CHANGELOG.md': '## 1',
        'e.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="20"/>',
      },
    }),
  });
  const page = readText(out, 'plugin/acme/tool/index.html');
  expect(page).toContain(
    `<a href="#changelog">a</a> <a href="#changelog">b</a> <a href="${blob('acme/lib')}" rel="nofollow noreferrer">c</a> d `,
  );
  expect(readText(out, /content\/\w+\.svg/.exec(page)[0])).toMatch(
    /^<svg [^>]*width="90" height="20">/,
  );
});

test("code is highlighted, its text stays text, and an author's own classes go", () => {
  const highlighted = (text) =>
    renderMarkdown(text, { idPrefix: 'a', pictures: new Map(), highlight });
  expect(highlighted('```js\nlet a = "<b>"\n```')).toContain(
    '<span class="hljs-keyword">let</span> a = <span class="hljs-string">"&#x3C;b>"</span>',
  );
  expect(highlighted('```constructor\n<b>\n```\n<span class="hljs-keyword">a</span>')).not.toMatch(
    /class|<b>/,
  );
});

/** What a browser would find in the result that could run, load or restyle. */
function dangersIn(node) {
  const { tagName = 'p', properties = {}, children = [] } = node;
  const isSafe = ([name, value]) =>
    ({ href: /^(https?:|mailto:|#readme-)/, src: /^\.\.\/\.\.\/content\//, id: /^readme-/ })[
      name
    ]?.test(value) ?? /^(rel|alt|title|open|loading|tabIndex)$/.test(name);
  return [
    ...(/^(p|a|div|span|img|pre|code|em|table|details|summary)$/.test(tagName) ? [] : [tagName]),
    ...Object.entries(properties).filter((it) => !isSafe(it)),
    ...children.flatMap(dangersIn),
  ];
}

test('no shuffle of hostile fragments leaves anything dangerous', () => {
  const fragments = HOSTILE_MARKDOWN.split(/(?=<)|\n\n/);
  const dangers = (html) => dangersIn(fromHtml(html, { fragment: true }));
  expect(dangers(HOSTILE_MARKDOWN)).not.toEqual([]);
  expect(dangers(render(HOSTILE_MARKDOWN))).toEqual([]);
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(...fragments), { maxLength: 14, size: 'max' }),
      (parts) => {
        expect(dangers(render(parts.join('')))).toEqual([]);
      },
    ),
    { seed: 11, numRuns: 500 },
  );
});

test.each([500, 15_000, 40_000])('%i nested elements are shown as plain text', (depth) => {
  expect(render(`${'<div>'.repeat(depth)}deep`)).toMatch(/^<pre>&#x3C;div>.*deep<\/pre>$/);
});

test('a long changelog is cut before a heading, with a link to all of it', async () => {
  const changelog = Array.from(
    { length: 2000 },
    (_, index) => `## Release ${index}\n\nSomething was mended.\n`,
  ).join('\n');
  const out = await built({
    'plugins/a.vsix': vsix('acme.tool@1.0.0', { files: { 'CHANGELOG.md': changelog } }),
  });
  const page = readText(out, 'plugin/acme/tool/index.html');
  const [, link] = /Something was mended\.<\/p>\s*<p>\s*<a href="([^"]+)">Read the rest/.exec(page);
  expect(page).not.toContain('Release 1999');
  expect(readText(out, 'plugin/acme/tool', link)).toBe(changelog);
});
