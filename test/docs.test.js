import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { slug } from 'github-slugger';
import { expect, test } from 'vitest';
import { PROBLEM_CODES } from '../src/model/problem.ts';
import { listFiles, PROJECT, readText } from './support/files.js';
import { checkFiles } from './support/registry.js';

const blocks = (page, language) =>
  readText(PROJECT, 'docs', page)
    .split(`\`\`\`${language}\n`)
    .slice(1)
    .map((rest) => rest.split('```')[0]);
const firstBlock = (page, language) => blocks(page, language)[0];

test('the manual explains every problem code, and no other', () => {
  const documented = readText(PROJECT, 'docs/problems.md').match(/(?<=^\| `)[-a-z]+/gm);
  expect(documented.sort()).toEqual(PROBLEM_CODES.toSorted());
});

test("the manual's example entry and configuration work as written", async () => {
  const { catalog, problems } = await checkFiles({
    'plugins/acme/tool/1.0.0/meta.yaml': firstBlock('entries.md', 'yaml'),
    'pegboard.yaml': firstBlock('configuration.md', 'yaml'),
    'brand.css': firstBlock('configuration.md', 'css'),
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
    'plugins/redhat/java/source.yaml': firstBlock('refresh.md', 'yaml'),
    'pegboard.yaml':
      blocks('refresh.md', 'yaml')[1] +
      firstBlock('schedule.md', 'yaml') +
      firstBlock('air-gap.md', 'yaml'),
  });
  expect(problems.map((it) => it.code)).toEqual(['not-locked']);
});

test("the manual's example project types and assembly work as written", async () => {
  const { catalog, problems } = await checkFiles({
    'project-types.yaml': firstBlock('recommendations.md', 'yaml'),
    'pegboard.yaml': firstBlock('workspaces.md', 'yaml'),
  });
  expect(problems.map((it) => it.code)).toEqual(Array(5).fill('unknown-plugin'));
  expect(catalog.projectTypes.slice(-2)).toMatchObject([{ id: 'quarkus' }, { mixin: true }]);
});

test('every link in the README and the manual leads to a file and a heading', () => {
  const pages = ['README.md', ...listFiles(join(PROJECT, 'docs')).map((name) => `docs/${name}`)];
  const broken = pages
    .filter((page) => page.endsWith('.md'))
    .flatMap((page) =>
      (readText(PROJECT, page).match(/(?<=\]\()(?!https:)[^)]+/g) ?? []).filter((link) => {
        const [file, anchor] = link.split('#');
        const path = file ? join(PROJECT, dirname(page), file) : join(PROJECT, page);
        if (!existsSync(path)) return true;
        return (
          anchor &&
          !readText(path)
            .match(/(?<=^#+ ).*/gm)
            .map((it) => slug(it))
            .includes(anchor)
        );
      }),
    );
  expect(broken).toEqual([]);
});
