import { expect, test } from 'vitest';
import { sha256, vsix } from '../support/archives.js';
import { curated, messagesOf, source } from '../support/curated.js';
import { entry } from '../support/entries.js';
import { readFiles, readJson } from '../support/files.js';
import { startFileServer } from '../support/stand-ins/server.js';

test('a blocked extension leaves every file, whichever entry ships it, and those entries are named', async () => {
  const [bad, good] = [vsix('vendor.villain@6.6.6'), vsix('vendor.good@1.0.0')];
  const { url } = await startFileServer({ 'villain.vsix': bad, 'good.vsix': good });
  const registry = curated({
    ...entry('acme/bundle/1', {
      spec: { extensions: [`${url}/villain.vsix`, `${url}/good.vsix`] },
    }),
    ...source('acme/alias', { url: `${url}/villain.vsix` }),
  });
  await registry.refresh();
  registry.configure({ block: ['vendor.villain'] });

  const result = await registry.build({ mirror: true });
  expect(messagesOf(result).split('\n')).toEqual([
    'acme/alias/6.6.6 ships vendor.villain 6.6.6, which is blocked, so it is left out too.',
    'acme/bundle/1 ships vendor.villain 6.6.6, which is blocked, so it goes without.',
  ]);
  const files = Object.entries(readFiles(result.out)).filter(
    ([path]) => !/^(policies\/|pagefind\/|pegboard-manifest)/.test(path),
  );
  expect(readJson(result.out, 'policies/allowed-extensions.json')['vendor.villain']).toBe(false);
  expect(files.filter(([, bytes]) => bytes.includes('villain')).map(([path]) => path)).toEqual([
    'catalog/v1/blocked.json',
    'plugin/vendor/villain/index.html',
    'vscode/control.json',
  ]);
  expect(
    files.filter(([path]) => path.endsWith('.vsix')).map(([, bytes]) => sha256(bytes)),
  ).toEqual([sha256(good)]);
});
