import { existsSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { removeStale } from '../support/compiled.js';
import { folderWith, writeFiles } from '../support/files.js';

const SOURCES = {
  'src/site/Page.astro': "---\nimport { a } from '../model/shown.ts';\n---",
  'src/site/site.css': '',
  'src/model/shown.ts': "export { a } from './indirect.ts';",
  'src/model/indirect.ts': "await import('./shown.ts');",
  'src/model/schema.ts': '',
  'src/cli/main.ts': '',
  'scripts/pack-extensions.ts': "import '../src/model/schema.ts';",
};
const OUTPUTS = {
  command: 'dist/cli/main.js',
  renderer: 'dist/renderer/server/entry.mjs',
  sample: 'registry/plugins/pegboard/a.vsix',
};

const edit = (path) => (project) => writeFiles(project, { [path]: 'new' });
const remove = (path) => (project) => rmSync(join(project, path), { recursive: true });

test.each([
  ['an edited test', edit('test/a.test.js'), 'command renderer sample'],
  ['an edited command', edit('src/cli/main.ts'), 'renderer sample'],
  ['an edited template', edit('src/site/Page.astro'), 'sample'],
  ['an edit to what a template imports indirectly', edit('src/model/indirect.ts'), 'sample'],
  ['an edit to what the sample is packed with', edit('src/model/schema.ts'), 'renderer'],
  ['a new dependency', edit('package-lock.json'), ''],
  ['a deleted file', remove('src/site/site.css'), 'sample'],
  ['a deleted dist/', remove('dist'), 'sample'],
  ['an unfinished compile', remove('dist/digest.txt'), 'renderer sample'],
])('a run keeps only what is up to date after %s', (_, change, expected) => {
  const outputs = [...Object.values(OUTPUTS), 'dist/digest.txt', 'dist/renderer/digest.txt'];
  const project = folderWith({ ...SOURCES, ...Object.fromEntries(outputs.map((it) => [it, ''])) });
  for (const path of readdirSync(project, { recursive: true })) {
    const time = /^(dist|registry)/.test(path) ? 2000 : 1000;
    utimesSync(join(project, path), time, time);
  }
  change(project);
  removeStale(project);
  const kept = Object.keys(OUTPUTS).filter((name) => existsSync(join(project, OUTPUTS[name])));
  expect(kept.join(' ')).toBe(expected);
});
