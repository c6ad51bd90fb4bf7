import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emitAll } from '../../src/emit/emitters.ts';
import { build, UsageError } from '../../src/index.ts';
import { vsix } from '../support/archives.js';
import { entries, entry } from '../support/entries.js';
import { folderWith, hashFiles, PROJECT, readFiles } from '../support/files.js';
import { SCRIPTED_SVG } from '../support/hostile.js';
import { built, catalogOf, contentsOf, emitted } from '../support/registry.js';

test('an error leaves the previous output as it was, and creates no new one', async () => {
  const out = await built(entries('acme/a/1'));
  const before = hashFiles(out);
  const broken = folderWith({ ...entries('acme/b/1'), ...entry('acme/c/1', { spec: {} }) });
  expect((await build(broken, { out })).output).toBeUndefined();
  expect(hashFiles(out)).toEqual(before);

  await build(broken, { out: join(out, '../other') });
  expect(existsSync(join(out, '../other'))).toBe(false);
});

test('a build over an older one equals a fresh one', async () => {
  const after = { ...entries('acme/a/2', 'zed/c/1'), 'pegboard.yaml': 'title: New' };
  const out = await built(entries('acme/a/1', 'acme/a/2', 'old/b/1'), {
    baseUrl: 'https://example.com/',
  });
  await build(folderWith(after), { out });
  expect(hashFiles(out)).toEqual(hashFiles(await built(after)));
  expect(existsSync(join(out, 'plugin/old'))).toBe(false);
});

test('builds that run at once are equal, and name no folder of this machine', async () => {
  const files = { ...readFiles(`${PROJECT}/registry`), 'plugins/golang/go/0.14.4/icon.png': 'png' };
  const [first, second] = await Promise.all([built(files), built(files)]);
  expect(hashFiles(first)).toEqual(hashFiles(second));
  const everything = Object.values(readFiles(first)).join('');
  expect(everything).not.toContain('pegboard-test-');
  expect(everything).not.toContain(PROJECT);
});

test('a blocked release is in no file but those that name blocks', async () => {
  const {
    'vscode/control.json': control,
    'catalog/v1/blocked.json': blocked,
    'plugin/acme/tool/index.html': page,
    ...output
  } = await emitted({
    ...entries('acme/tool/1.0.0', 'acme/tool/6.6.6'),
    ...entry('villain/tool/1', { spec: { extensions: ['a.vsix'] } }),
    'plugins/villain/tool/1/a.vsix': vsix('villain.tool@1.0.0'),
    'pegboard.yaml': 'block: [villain.tool, acme.tool@6.6.6]',
  });
  const namesBlocks = /^(policies|pagefind|plugin\/villain|plugin\/acme\/tool\/6\.6\.6)\//;
  const others = Object.entries(output).filter(([path]) => !namesBlocks.test(path));
  expect(others.flat().join('\n')).not.toMatch(/villain|6\.6\.6/);
  expect(JSON.parse(blocked).blocked).toHaveLength(2);
  expect(JSON.parse(control).malicious).toEqual(['villain.tool']);
  expect(page).toContain('6.6.6');
});

test("a batch's input changes with what it shows, and not with other plug-ins", async () => {
  const filesOf = async (description) => {
    const catalog = await catalogOf({
      ...entries('acme/same/1', 'acme/edited/1'),
      ...entry('acme/edited/2', { description }),
    });
    const files = new Map();
    for await (const batch of emitAll(catalog))
      for (const [path, content] of Object.entries(await contentsOf([batch])))
        files.set(path, { input: JSON.stringify(batch.input), content });
    return files;
  };
  const [before, after] = [await filesOf('Before'), await filesOf('After')];
  const changed = [];
  for (const [path, { input, content }] of after) {
    if (input !== before.get(path)?.input) changed.push(path);
    else expect(content, path).toEqual(before.get(path).content);
  }
  expect(changed).toContain('plugin/acme/edited/index.html');
  expect(changed.filter((path) => /same|api-docs|schemas/.test(path))).toEqual([]);
});

test('an SVG is published as a picture of itself, in its own proportions', async () => {
  const output = await emitted({ ...entries('a/b/1'), 'plugins/a/b/1/icon.svg': SCRIPTED_SVG });
  expect(output['v3/plugins/a/b/1/icon.svg']).toMatch(
    /^<svg [^>]*viewBox="0 0 8 4"><image [^<>]*\/><\/svg>\n$/,
  );
  expect(output['v3/plugins/a/b/1/icon.svg']).toContain(btoa(SCRIPTED_SVG));
});

test.each(['.', '..', 'plugins', 'plugins/acme/new', 'v3', 'lock', 'pegboard.yaml', 'link/new'])(
  'the output may not be %s',
  async (out) => {
    const registry = folderWith({ ...entries('acme/a/1'), 'pegboard.yaml': '' });
    symlinkSync(join(registry, 'plugins'), join(registry, 'link'), 'junction');
    await expect(build(registry, { out: join(registry, out) })).rejects.toThrow(UsageError);
  },
);
