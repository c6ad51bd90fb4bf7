import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { rootCertificates } from 'node:tls';
import Slugger from 'github-slugger';
import { fromHtml } from 'hast-util-from-html';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { REASONS } from '../src/decide/reasons.ts';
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

test('the manual explains every problem code, and no other', () => {
  const documented = readText(PROJECT, 'docs/reference/problems.md').match(/(?<=^\| `)[-a-z]+/gm);
  expect(documented.sort()).toEqual(PROBLEM_CODES.toSorted());
});

test("the manual's example entry and configuration work as written", async () => {
  const { catalog, problems } = await checkFiles({
    'plugins/acme/tool/1.0.0/meta.yaml': firstBlock('reference/entries.md', 'yaml'),
    'pegboard.yaml': firstBlock('reference/configuration.md', 'yaml'),
    'brand.css': firstBlock('reference/configuration.md', 'css'),
    'logo.svg': '<svg/>',
  });
  expect(problems.map((it) => it.code)).toEqual(['unused-block', 'unused-block']);
  expect(catalog).toMatchObject({
    settings: { title: 'Acme plug-ins' },
    plugins: [{ name: 'tool' }],
  });
});

test("the manual's example source, refresh settings, jobs and image rules work as written", async () => {
  const { problems } = await checkFiles({
    'plugins/redhat/java/source.yaml': firstBlock('reference/refresh.md', 'yaml'),
    'pegboard.yaml':
      blocks('reference/refresh.md', 'yaml')[1] +
      firstBlock('reference/schedule.md', 'yaml') +
      firstBlock('guides/air-gap.md', 'yaml'),
  });
  expect(problems.map((it) => it.code)).toEqual(['not-locked']);
});

test("the manual's example project types and assembly work as written", async () => {
  const { catalog, problems } = await checkFiles({
    'project-types.yaml': firstBlock('reference/recommendations.md', 'yaml'),
    'pegboard.yaml': firstBlock('reference/workspaces.md', 'yaml'),
  });
  expect(problems.map((it) => it.code)).toEqual(Array(5).fill('unknown-plugin'));
  expect(catalog.projectTypes.slice(-2)).toMatchObject([{ id: 'quarkus' }, { mixin: true }]);
});

const MANUAL = listFiles(join(PROJECT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const GUIDES = MANUAL.filter((page) => page.startsWith('docs/guides/'));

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
  const links = ['README.md', 'CONTRIBUTING.md', ...MANUAL].flatMap(linksOf);
  expect(links).toContainEqual({ page: 'README.md', file: 'docs/screenshot.png' });
  const broken = links.filter(
    ({ file, anchor }) =>
      !existsSync(join(PROJECT, file)) || (anchor && !anchorsOf(file).includes(anchor)),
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

test("the guides' settings and sources work as written", async () => {
  const examples = GUIDES.flatMap((page) => [
    ...readText(PROJECT, page).matchAll(/```yaml\n# (\S+\.yaml)\n(.*?)```/gs),
  ]);
  expect(examples.length).toBeGreaterThan(8);
  for (const [, file, text] of examples) {
    const { problems } = await checkFiles({ [file]: text, 'company-ca.pem': rootCertificates[0] });
    const unexpected = problems.filter(
      ({ code }) => !['unused-block', 'not-locked'].includes(code),
    );
    expect(unexpected, text).toEqual([]);
  }
});

test('the manual explains every capability and alarm, and its examples of the review work', async () => {
  const rows = readText(PROJECT, 'docs/reference/review.md').split(
    /^## Capabilities|^## Advisories/m,
  )[1];
  expect(rows.match(/(?<=^\| `)[-a-z]+/gm)).toEqual(Object.keys({ ...CAPABILITIES, ...ALARMS }));
  const [approvals, settings] = blocks('reference/review.md', 'yaml');
  const { problems } = await checkFiles({
    'reviews/acme/tool.yaml': approvals,
    'pegboard.yaml': settings,
  });
  expect(problems.map((it) => it.code)).toEqual(['not-locked']);
});

test('the manual has the table of reasons, in the order in which they count', () => {
  const rows = readText(PROJECT, 'docs/how-pegboard-decides.md').matchAll(
    /^\| `(\w+)` +\| ([-a-z]+) /gm,
  );
  expect([...rows].map((it) => it.slice(1))).toEqual(
    Object.entries(REASONS).map(([reason, { state }]) => [reason, state]),
  );
});
