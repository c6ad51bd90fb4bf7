import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sha256 } from '../support/archives.js';
import { buildWithCommand, pegboard } from '../support/command.js';
import {
  folderWith,
  listFiles,
  readFiles,
  readJson,
  readText,
  readYaml,
} from '../support/files.js';
import { brokenLinks } from '../support/links.js';
import { validateCatalog } from '../support/output-checks.js';
import { realArchives, realManifests } from '../support/real-extensions.js';
import { validSbom } from '../support/sbom.js';
import { data } from '../support/shared-data.js';

const PLACEHOLDER = /%[a-z][-.\w]*%/i;

function withPlaceholders(out) {
  const texts = listFiles(out).filter((path) => /\.(html|json|yaml)$/.test(path));
  // That one is Windows' own.
  return texts.filter((path) => PLACEHOLDER.test(readText(out, path).replaceAll('%APPDATA%', '')));
}

test('every real VSIX, dropped into an empty registry, gets a page, a Che entry and a catalog row', async () => {
  const archives = Object.entries(readFiles(data('vsix')));
  const registry = folderWith(realArchives());
  expect((await pegboard(['check', registry])).stdout).toBe(
    'Checked 14 plug-ins (14 versions): 0 errors, 0 warnings.\n',
  );
  const out = await buildWithCommand(registry, ['--offline']);
  const rows = readJson(out, 'catalog/v1/index.json').plugins;

  for (const [file, bytes] of archives) {
    const id = file.replace('.', '/').replace('-1.0.0.vsix', '');
    const { displayName, links } = rows.find((row) => row.id === id);
    expect(readText(out, links.page, 'index.html')).toContain(sha256(bytes));
    const meta = readYaml(out, 'v3/plugins', id, 'latest/meta.yaml');
    expect(meta.displayName).toBe(displayName);
    expect(
      readFileSync(join(out, meta.spec.extensions[0].replace('relative:extension', 'v3'))).equals(
        bytes,
      ),
    ).toBe(true);
  }
  expect(rows.find(({ id }) => id === 'vscode/go').displayName).toBe('Go Language Basics');
  expect(rows.filter((row) => row.icon).map(({ id }) => id)).toEqual(['vscode/vscode-theme-seti']);
  expect([withPlaceholders(out), brokenLinks(out), validateCatalog(out)]).toEqual([
    [],
    [],
    { checked: 15, errors: [] },
  ]);
});

test('real manifests, with their hundreds of placeholders, are left with none', async () => {
  expect(readText(data('vscode-manifests/git/package.json'))).toMatch(PLACEHOLDER);
  const out = await buildWithCommand(folderWith(realManifests()));
  expect([withPlaceholders(out), validateCatalog(out)]).toEqual([[], { checked: 8, errors: [] }]);
});

test("the real archives pass the review, and their SBOM with Che's entries is valid", async () => {
  const registry = folderWith({
    ...readFiles(data('che-7.18.2')),
    ...realArchives(),
    'pegboard.yaml': 'review: changes',
  });
  expect((await pegboard(['review', '--registry', registry])).stdout).toBe(
    'No release waits for review.\n',
  );
  const { components } = await validSbom(await buildWithCommand(registry));
  expect(components.filter((it) => it.purl)).toHaveLength(14);
  expect(components.filter((it) => it.type === 'container')).toHaveLength(91);
});
