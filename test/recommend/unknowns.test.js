// What the advice says where the registry has other ids than the built-in ones, or archives that were never read.
import { expect, test } from 'vitest';
import { advicePages } from '../../src/emit/site/advice-pages.ts';
import { recommend } from '../../src/index.ts';
import { summarize } from '../../src/model/summary.ts';
import { planToExtensionsJson } from '../../src/plan/files.ts';
import { describeConflicts } from '../../src/plan/words.ts';
import { entry } from '../support/entries.js';
import { folderWith } from '../support/files.js';
import { catalogOf } from '../support/registry.js';
import { dropped } from '../support/served.js';

const startsOn = (...activationEvents) => ({ main: 'a.js', activationEvents });
const OTHER_IDS = dropped(
  ['acme.gopher@1.0.0', startsOn('onLanguage:go')],
  ['acme.crates@1.0.0', startsOn('workspaceContains:**/Cargo.toml')],
  ['acme.beans@1.0.0', startsOn('onLanguage:java')],
  ['acme.infra@1.0.0', { contributes: { languages: [{ id: 'hcl', extensions: ['.tf'] }] } }],
  ['acme.snake@1.0.0', startsOn('onLanguage:python')],
  ['ms-python.python@1.0.0', startsOn('onLanguage:python')],
);
const TYPES = { 'project-types.yaml': 'terraform: { files: ["*.{tf,tfvars}"] }' };

async function pagesOf(files) {
  const catalog = await catalogOf(files);
  return advicePages(catalog, catalog.plugins.map(summarize));
}
const idsOf = (plugins) => plugins.map(({ id }) => id);

test.each([
  ['go', ['go.mod', 'main.go'], ['acme/gopher']],
  ['rust', ['Cargo.toml'], ['acme/crates']],
  ['maven', ['pom.xml', 'src/A.java'], ['acme/beans']],
  ['terraform', ['main.tf'], ['acme/infra']],
  ['python', ['setup.py'], ['ms-python/python', 'acme/snake']],
  ['php', ['composer.json'], []],
])('the page of the type %s has what recommend finds', async (id, files, expected) => {
  const pages = await pagesOf({ ...OTHER_IDS, ...TYPES });
  const { plugins, suited } = pages.find(({ type }) => type?.id === id);
  const project = folderWith(Object.fromEntries(files.map((it) => [it, ''])));
  const { advice } = await recommend(folderWith({ ...OTHER_IDS, ...TYPES }), project);
  expect(idsOf([...plugins, ...suited])).toEqual(expected);
  expect(idsOf(advice.recommendations)).toEqual(expected);
});

const naming = (id, ...extensions) => entry(id, { spec: { extensions } });
const UNREAD = {
  ...naming('golang/go/1.0', 'https://example.com/go.vsix'),
  ...naming('acme/go2/1.0', 'https://example.com/go.vsix'),
  ...naming('acme/lint/1.0', 'vscode:extension/other.linter'),
  'pegboard.yaml': 'assemblies: { same: [golang/go, acme/go2], apart: [golang/go, acme/lint] }',
};

test('unread archives conflict by their address, get no made-up id, and are guessed by name', async () => {
  const pages = await pagesOf(UNREAD);
  const [same, apart] = pages.filter(({ view }) => view === 'assembly').map(({ plan }) => plan);
  expect(same.conflicts.map((it) => it.message)).toEqual([
    'golang/go and acme/go2 ship the archive "go.vsix", which an editor loads once.',
  ]);
  expect(describeConflicts(apart)).toBe('0 known conflicts');
  expect(JSON.parse(planToExtensionsJson(apart))).toEqual({ recommendations: ['other.linter'] });
  expect(pages[0]).toMatchObject({
    types: [],
    unread: { count: 3, guesses: [{ name: 'Go', plugins: ['acme/go2', 'golang/go'] }] },
  });
  const { plugins, guessed } = pages.find(({ type }) => type?.id === 'go');
  expect([plugins, guessed].map(idsOf)).toEqual([['golang/go'], ['acme/go2']]);
});

test('recommend gives no id for an unread archive, and says why', async () => {
  const { advice, problems } = await recommend(folderWith(UNREAD), folderWith({ 'go.mod': '' }));
  expect(advice.recommendations).toMatchObject([{ id: 'golang/go', extension: undefined }]);
  expect(problems).toMatchObject([{ code: 'not-locked', file: 'plugins/golang/go/1.0/meta.yaml' }]);
});
