import { join } from 'node:path';
import { fromHtml } from 'hast-util-from-html';
import { beforeAll, expect, test } from 'vitest';
import { Zip } from '../../src/archive/zip.ts';
import { buildWithCommand, pegboard } from '../support/command.js';
import { descendantsOf, textOf } from '../support/connect-page.js';
import { folderWith, readJson, readText } from '../support/files.js';
import { realArchives, realManifests } from '../support/real-extensions.js';

const FILES = { ...realArchives(), ...realManifests() };
let registry, out;
beforeAll(async () => {
  registry = folderWith(FILES);
  out = await buildWithCommand(registry);
});

/** For each table of a page, a word from each item that the manifest has for it. */
function itemsIn({ contributes: has = {}, activationEvents = [] }) {
  const list = (point, key) => [has[point] ?? []].flat().map((it) => it[key]);
  const placed = (point, ...keys) =>
    Object.values(has[point] ?? {})
      .flat()
      .map((it) => keys.map((key) => it[key]).find(Boolean));
  return {
    languages: list('languages', 'id'),
    grammars: list('grammars', 'scopeName'),
    settings: list('configuration', 'properties').flatMap(Object.keys),
    commands: list('commands', 'command'),
    keybindings: list('keybindings', 'command'),
    menus: placed('menus', 'command', 'submenu'),
    views: [...placed('views', 'id'), ...placed('viewsContainers', 'id')],
    customEditors: list('customEditors', 'viewType'),
    debuggers: list('debuggers', 'type'),
    themes: [...list('themes', 'path'), ...list('iconThemes', 'path')].map(() => ''),
    snippets: list('snippets', 'path'),
    activationEvents,
  };
}

test.each(Object.keys(FILES))(
  'every contribution of %s is on its page and in its JSON',
  async (file) => {
    const manifest = await Zip.with(join(registry, file), async (zip) =>
      JSON.parse(await zip.read(zip.find('extension/package.json'))),
    );
    const id = `${manifest.publisher}/${manifest.name}`;
    const page = descendantsOf(fromHtml(readText(out, 'plugin', id, 'index.html')));
    const { contributions } = readJson(out, `catalog/v1/plugins/${id}.json`).versions[0];
    const expected = Object.entries(itemsIn(manifest));
    expect(expected.flatMap(([, items]) => items)).not.toEqual([]);

    for (const [kind, items] of expected) {
      const fold = page.find((node) => node.properties?.dataKind === kind) ?? {};
      const nodes = descendantsOf(fold);
      const shown = Number(
        textOf(nodes.find((node) => node.properties?.className?.includes('count')) ?? {}),
      );
      const inJson =
        contributions[kind].length + (kind === 'views' ? contributions.viewContainers.length : 0);
      expect([shown, inJson], kind).toEqual([items.length, items.length]);
      if (kind !== 'views')
        expect(nodes.filter((node) => node.tagName === 'tr').slice(1), kind).toHaveLength(
          items.length,
        );
      const text = textOf(fold);
      expect(
        items.filter((item) => !text.includes(item)),
        kind,
      ).toEqual([]);
    }
  },
);

test('real manifests get no warning but those that they deserve', async () => {
  const { problems } = JSON.parse((await pegboard(['check', registry, '--format', 'json'])).stdout);
  expect(problems.map((it) => it.message)).toEqual([
    'ms-vscode.js-debug 1.100.1: The grammar file "./src/ui/basic-wat.tmLanguage.json" is not in the archive.',
  ]);
});
