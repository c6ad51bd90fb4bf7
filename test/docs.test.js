import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { rootCertificates } from 'node:tls';
import Slugger from 'github-slugger';
import { fromHtml } from 'hast-util-from-html';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { commandReference, PAGE } from '../scripts/command-reference.ts';
import { REASONS } from '../src/decide/reasons.ts';
import { jsonSchemaOf } from '../src/formats/json-schema.ts';
import { ALARMS, CAPABILITIES } from '../src/model/capabilities.ts';
import { PROBLEM_CODES } from '../src/model/problem.ts';
import { descendantsOf, textOf } from './support/connect-page.js';
import { listFiles, PROJECT, readJson, readText } from './support/files.js';
import { checkFiles } from './support/registry.js';

const blocks = (page, language) =>
  readText(PROJECT, 'docs', page)
    .split(`\`\`\`${language}\n`)
    .slice(1)
    .map((rest) => rest.split('```')[0]);
const firstBlock = (page, language) => blocks(page, language)[0];

/** The names in code that start the items of a list, as in "- `a`, `b`: …". */
const termsIn = (text) =>
  text.match(/(?<=^- )`[-a-z]+`(, `[-a-z]+`)*/gm).flatMap((it) => it.match(/[-a-z]+/g));

test('the manual explains every problem code, and no other', () => {
  const documented = termsIn(readText(PROJECT, 'docs/reference/problems.md'));
  expect(documented.sort()).toEqual(PROBLEM_CODES.toSorted());
});

test('the command reference is current; if not, run "npx node scripts/command-reference.ts"', () => {
  expect(readText(PROJECT, PAGE)).toBe(commandReference());
});

/** The keys of a JSON Schema with those below them, as `network.ca` or `schedule.*.cron`. */
function keysOf({ properties = {}, additionalProperties, anyOf = [] }) {
  const named = additionalProperties?.properties ? keysOf(additionalProperties) : [];
  return [
    ...Object.entries(properties).flatMap(([key, it]) => [
      key,
      ...keysOf(it).map((inner) => `${key}.${inner}`),
    ]),
    ...named.map((inner) => `*.${inner}`),
    ...anyOf.flatMap(keysOf),
  ];
}

test.each(['pegboard', 'source'])('each key of %s.yaml has a heading under Settings', (name) => {
  const part = readText(PROJECT, 'docs/reference/settings.md')
    .split(/^## /m)
    .find((it) => it.startsWith(`${name}.yaml`));
  // What is below "spec" is Che's format, and "autoMigrate" only another spelling.
  const keys = keysOf(jsonSchemaOf(name)).filter((it) => !/^spec\.|autoMigrate/.test(it));
  expect(part.match(/(?<=^#+ `).+(?=`$)/gm)).toEqual(expect.arrayContaining(keys));
});

test("the manual's example entry and style sheet work as written", async () => {
  const { catalog, problems } = await checkFiles({
    'plugins/acme/tool/1.0.0/meta.yaml': firstBlock('che/entries.md', 'yaml'),
    'pegboard.yaml': 'theme: { css: brand.css }',
    'brand.css': firstBlock('reference/settings.md', 'css'),
  });
  expect(problems).toEqual([]);
  expect(catalog.plugins).toMatchObject([{ name: 'tool' }]);
});

test("the manual's example project types work as written", async () => {
  const { catalog, problems } = await checkFiles({
    'project-types.yaml': firstBlock('reference/recommendations.md', 'yaml'),
    'pegboard.yaml': '',
  });
  expect(problems.map((it) => it.code)).toEqual(['unknown-plugin', 'unknown-plugin']);
  expect(catalog.projectTypes.slice(-2)).toMatchObject([{ id: 'quarkus' }, { mixin: true }]);
});

const MANUAL = listFiles(join(PROJECT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

/** As a reader gets it, so that a link or a `#` in a code block does not count. */
const elementsOf = (page) =>
  descendantsOf(fromHtml(new MarkdownIt({ html: true }).render(readText(PROJECT, page))));

function anchorsOf(page) {
  const slugger = new Slugger();
  return elementsOf(page)
    .filter(({ tagName }) => /^h\d$/.test(tagName))
    .map((heading) => slugger.slug(textOf(heading)));
}

/** Links and pictures within the project, each with its file from the project's top. */
function linksOf(page) {
  return elementsOf(page)
    .flatMap(({ properties }) => properties?.href ?? properties?.src ?? [])
    .filter((link) => !/^https?:/.test(link))
    .map((link) => {
      const [path, anchor] = link.split('#');
      return { page, file: path ? posix.join(posix.dirname(page), path) : page, anchor };
    });
}

test('every link in the README, CONTRIBUTING.md and the manual leads to a file and a heading', () => {
  const pages = ['README.md', 'CONTRIBUTING.md', ...MANUAL];
  const links = pages.flatMap(linksOf);
  expect(links).toContainEqual({ page: 'README.md', file: 'docs/screenshot.png' });
  const anchors = new Map(pages.map((page) => [page, anchorsOf(page)]));
  const broken = links.filter(
    ({ file, anchor }) =>
      !existsSync(join(PROJECT, file)) || (anchor && !anchors.get(file).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('the index links to every page of the manual', () => {
  const listed = ['docs/README.md', ...linksOf('docs/README.md').map(({ file }) => file)];
  expect(MANUAL.filter((page) => !listed.includes(page))).toEqual([]);
});

test("the package's files include every page of the manual", () => {
  const { files } = readJson(PROJECT, 'package.json');
  const isPacked = (page) =>
    [posix.dirname(page), `${posix.dirname(page)}/*.md`].some((it) => files.includes(it));
  expect(MANUAL.filter((page) => !isPacked(page))).toEqual([]);
});

test("the manual's settings and sources work as written", async () => {
  const examples = MANUAL.flatMap((page) => [
    ...readText(PROJECT, page).matchAll(
      /```yaml\n# (pegboard\.yaml|\S+\/source\.yaml)\n(.*?)```/gs,
    ),
  ]);
  expect(examples.length).toBeGreaterThan(12);
  const named = { 'company-ca.pem': rootCertificates[0], 'logo.svg': '<svg/>', 'brand.css': '' };
  for (const [, file, text] of examples) {
    const { problems } = await checkFiles({ [file]: text, ...named });
    const unexpected = problems.filter(
      ({ code }) => !['unused-block', 'not-locked', 'unknown-plugin'].includes(code),
    );
    expect(unexpected, text).toEqual([]);
  }
});

test('the manual explains every capability and alarm, and its example approval works', async () => {
  const rows = readText(PROJECT, 'docs/reference/review.md').split(
    /^## Capabilities|^## Advisories/m,
  )[1];
  expect(termsIn(rows)).toEqual(Object.keys({ ...CAPABILITIES, ...ALARMS }));
  const { problems } = await checkFiles({
    'reviews/acme/tool.yaml': firstBlock('reference/review.md', 'yaml'),
    'pegboard.yaml': 'review: changes',
  });
  expect(problems).toEqual([]);
});

test('the manual has the table of reasons, in the order in which they count', () => {
  const rows = readText(PROJECT, 'docs/how-pegboard-decides.md').matchAll(
    /^\| `(\w+)` +\| ([-a-z]+) /gm,
  );
  expect([...rows].map((it) => it.slice(1))).toEqual(
    Object.entries(REASONS).map(([reason, { state }]) => [reason, state]),
  );
});
