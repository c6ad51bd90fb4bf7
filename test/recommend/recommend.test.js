import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { addRecommendations } from '../../src/recommend/extensions-file.ts';
import { listProjectFiles } from '../../src/recommend/project-files.ts';
import { recommend } from '../../src/index.ts';
import { pegboard } from '../support/command.js';
import { entry } from '../support/entries.js';
import { folderWith, readJson, readText } from '../support/files.js';
import { LANGUAGE_REGISTRY } from '../support/languages.js';
import { built, problemsIn } from '../support/registry.js';

const FILE = '.vscode/extensions.json';
const project = (names, more) =>
  folderWith({
    ...Object.fromEntries((names.match(/\S+/g) ?? []).map((name) => [name, ''])),
    ...more,
  });

async function adviceFor(folder, files) {
  const { advice } = await recommend(folderWith({ ...LANGUAGE_REGISTRY, ...files }), folder);
  return {
    projects: advice.projects.map(({ path, types }) => `${path} ${types.join('+')}`),
    ids: advice.recommendations.map(({ id }) => id),
    reasons: Object.fromEntries(advice.recommendations.map(({ id, reasons }) => [id, reasons])),
  };
}

test('a Maven multi-module project', async () => {
  const folder = project(
    'pom.xml api/pom.xml api/src/A.java core/pom.xml core/target/x/package.json',
    { '.gitignore': 'target/' },
  );
  const { projects, reasons } = await adviceFor(folder);
  expect(projects).toEqual(['. maven', 'api maven', 'core maven']);
  expect(reasons).toEqual({
    'vscjava/vscode-maven': ['Maven project: "pom.xml" and 2 more'],
    'redhat/java': [
      'Maven project: "pom.xml" and 2 more',
      'It starts when there is "pom.xml": "pom.xml"',
      'Java: "api/src/A.java"',
    ],
  });
});

test('a Node and Go monorepo', async () => {
  const folder = project(
    'compose.yaml web/package.json web/jest.config.ts web/node_modules/x/Cargo.toml svc/go.mod svc/main.go svc/Dockerfile.dev',
    { 'bin/run': '#!/usr/bin/env fish\n', 'bin/odd': `${'#'.repeat(80)}\n` },
  );
  expect(await adviceFor(folder)).toMatchObject({
    projects: ['. containers', 'svc go', 'web node'],
    ids: [
      'containers/buildah',
      'golang/Go',
      'dbaeumer/vscode-eslint',
      'acme/jest',
      'acme/shell',
      'acme/docker',
    ],
  });
});

test.each(['utf8', 'utf16le'])('a first line in %s is read without its mark', async (encoding) => {
  const folder = project('', { run: Buffer.from('\ufeff#!/usr/bin/env fish\r\n', encoding) });
  expect((await adviceFor(folder)).ids).toEqual(['acme/shell']);
});

test('an empty folder gets nothing, and no file is written', async () => {
  const folder = project('');
  const { code, stdout } = await pegboard([
    'recommend',
    folder,
    '--registry',
    folderWith(LANGUAGE_REGISTRY),
    '--write',
  ]);
  expect([code, stdout, existsSync(join(folder, '.vscode'))]).toEqual([
    0,
    'The registry has nothing to recommend for this folder.\n',
    false,
  ]);
});

test('--write adds the ids that editors install by, and a second run nothing', async () => {
  const folder = project('go.mod Dockerfile');
  const args = [
    'recommend',
    folder,
    '--registry',
    folderWith(LANGUAGE_REGISTRY),
    '--write',
    '--format',
    'json',
  ];
  expect(JSON.parse((await pegboard(args)).stdout).projects).toEqual([
    { path: '.', types: ['go', 'containers'] },
  ]);
  expect(readJson(folder, FILE)).toEqual({ recommendations: ['golang.Go', 'acme.docker'] });
  expect((await pegboard(args)).stderr).toContain('Added 0 extensions');
});

describe("the curator's types", () => {
  const types = {
    'project-types.yaml': `
      quarkus: { files: [src/main/resources/application.properties], parents: [maven], plugins: [acme.quarkus] }
      tested: { mixin: true, files: [jest.config.js], parents: [node], plugins: [acme.rust] }
      go: { plugins: [acme.old] }`,
    ...entry('acme/old/1', { deprecate: { migrateTo: 'acme/shell/latest' } }),
  };

  test.each([
    [
      'app/pom.xml app/src/main/resources/application.properties',
      ['app quarkus'],
      ['acme/quarkus', 'vscjava/vscode-maven', 'redhat/java'],
    ],
    [
      'package.json test/jest.config.js',
      ['. node', 'test tested'],
      ['dbaeumer/vscode-eslint', 'acme/rust', 'acme/jest'],
    ],
    ['a/package.json b/jest.config.js', ['a node'], ['dbaeumer/vscode-eslint']],
    ['Dockerfile', [], ['acme/docker']],
    ['go.mod', ['. go'], ['acme/shell']],
  ])('%s is %j', async (names, projects, ids) => {
    expect(await adviceFor(project(names), types)).toMatchObject({ projects, ids });
  });

  test.each([
    ['a: { parents: [mavn] }', ['1:16 error invalid-project-type']],
    [
      'a: { parents: [b] }\nb: { parents: [a] }',
      ['1:16 error invalid-project-type', '2:16 error invalid-project-type'],
    ],
    ['a: { plugins: [acme.gone] }', ['1:16 warning unknown-plugin']],
    ['../a: { files: [x] }', ['1:1 error invalid-id']],
    ['a: { file: x }', ['1:6 error unknown-key']],
  ])('%j is reported', async (text, problems) => {
    expect(await problemsIn({ 'pegboard.yaml': '', 'project-types.yaml': text })).toEqual(problems);
  });
});

test("Che-Theia's files come from the same data", async () => {
  const out = await built(LANGUAGE_REGISTRY);
  const { featured } = readJson(out, 'v3/che-theia/featured.json');
  expect(featured.map(({ id }) => id)).toEqual([
    'dbaeumer/vscode-eslint',
    'golang/Go',
    'redhat/java',
    'vscjava/vscode-gradle',
    'vscjava/vscode-maven',
  ]);
  expect(featured[1]).toEqual({
    id: 'golang/Go',
    onLanguages: ['go'],
    workspaceContains: ['go.mod', 'go.work'],
    contributes: { languages: [] },
  });
  expect(readJson(out, 'v3/che-theia/recommendations/language/go.json')).toEqual([
    { category: 'Programming Languages', ids: ['golang/Go'] },
    { category: 'Debuggers', ids: ['golang/Go'] },
  ]);
});

test('ignore files count as they do for git, above the folder too, and no link is followed', () => {
  const top = project(
    '.git/HEAD app/a.log app/keep.log app/b.tmp app/gen/x app/sub/gen/y app/c.secret',
    {
      '.gitignore': '\ufeff*.log\r\n/app/gen/\r\n',
      '.git/info/exclude': '*.secret',
      'app/.gitignore': '!keep.log\n*.tmp',
    },
  );
  symlinkSync(top, join(top, 'app/loop'), 'junction');
  expect(listProjectFiles(join(top, 'app'))).toEqual(['.gitignore', 'keep.log', 'sub/gen/y']);
});

describe('.vscode/extensions.json', () => {
  function after(text) {
    const folder = folderWith({ [FILE]: text });
    return {
      ...addRecommendations(folder, ['acme.a', 'acme.b', 'acme.c']),
      text: readText(folder, FILE),
    };
  }

  test('keeps its comments, keys, indentation and line ends, and what is unwanted stays out', () => {
    const lines = [
      '// Ours',
      '{',
      '\t"recommendations": [',
      '\t\t"ACME.a", // needed',
      '\t],',
      '\t"unwantedRecommendations": ["acme.b"]',
      '}',
      '',
    ];
    expect(after(lines.join('\r\n'))).toEqual({
      added: ['acme.c'],
      text: lines.toSpliced(3, 0, '\t\t"acme.c",').join('\r\n'),
    });
  });

  test.each([
    '',
    '// Later',
    '{}',
    'null',
    '{"recommendations": null}',
    '{"recommendations": [], "unwantedRecommendations": []}',
    '{\n  "other": 1\n}',
    '{\n  "recommendations": [\n    // Later\n  ]\n}',
    '{"a": 1, "a": 2, "recommendations": ["acme.a"], "recommendations": []}',
  ])('may start as %j', (text) => {
    expect(JSON.parse(after(text).text.replace('// Later', '')).recommendations).toEqual([
      'acme.a',
      'acme.b',
      'acme.c',
    ]);
  });

  const utf16 = (text) => Buffer.from(text, 'utf16le');
  test.each([
    ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16 LE', (text) => utf16(`\ufeff${text}`)],
    ['UTF-16 BE', (text) => utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 with no mark', utf16],
    ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
    ['CR line ends', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
    ['mixed line ends', (text) => Buffer.from(text.replace('\n', '\r\n'))],
    ['no-break spaces', (text) => Buffer.from(text.replace(': ', ':\u00a0'))],
  ])('keeps every other byte: %s', (_, encode) => {
    const file = (more) =>
      encode(`// Café\n{\n "recommendations": [ // Für alle\n${more}  "x.y"\n ]\n}`);
    const folder = folderWith({ [FILE]: file('') });
    addRecommendations(folder, ['acme.a']);
    expect(readFileSync(join(folder, FILE))).toEqual(file('  "acme.a",\n'));
  });

  test.each([
    [
      '\ufeff',
      '\ufeff{\n  "recommendations": [\n    "acme.a",\n    "acme.b",\n    "acme.c"\n  ]\n}\n',
    ],
    ['{"recommendations": ["acme.c"]}', '{"recommendations": ["acme.a", "acme.b", "acme.c"]}'],
    [
      '{\r\n\t"recommendations": []\r\n}',
      '{\r\n\t"recommendations": [\r\n\t\t"acme.a",\r\n\t\t"acme.b",\r\n\t\t"acme.c"\r\n\t]\r\n}',
    ],
  ])('follows the layout of %j', (text, expected) => {
    expect(after(text).text).toBe(expected);
  });

  test.each(['{\n"recommendations": ["a" "b"]}', '{\n"recommendations": "a"}'])(
    'is left alone if it is %j',
    (text) => {
      expect(after(text)).toMatchObject({ text, problem: { line: 2 } });
    },
  );

  test('is not written through a link out of the project', () => {
    const [folder, outside] = [folderWith(), folderWith()];
    symlinkSync(outside, join(folder, '.vscode'), 'junction');
    expect([
      addRecommendations(folder, ['a.b']).problem.message,
      existsSync(join(outside, 'extensions.json')),
    ]).toEqual([expect.stringContaining('link'), false]);
  });
});
