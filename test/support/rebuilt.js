// A registry before and after an update that adds, changes and removes.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { vi } from 'vitest';
import { build } from '../../src/index.ts';
import { DOCUMENTED, vsix } from './archives.js';
import { entries, entry } from './entries.js';
import { folderWith } from './files.js';
import { SITE } from './links.js';

const dropped = (release, readme) => ({
  [`plugins/${release}.vsix`]: vsix(release, {
    ...DOCUMENTED,
    files: { ...DOCUMENTED.files, 'README.md': readme },
  }),
});
export const BEFORE = {
  ...entries('acme/kept/1', 'acme/grown/1', 'acme/shrunk/1', 'acme/shrunk/2'),
  ...entry('gone/tool/1', { category: 'Theme', latestUpdateDate: '2024-01-01' }),
  ...dropped('acme.packed@1.0.0', 'Old'),
  'pegboard.yaml': `baseUrl: ${SITE}`,
};
export const AFTER = {
  ...entries('acme/kept/1', 'acme/grown/1', 'acme/grown/2', 'acme/shrunk/1'),
  ...entry('new/tool/1', { category: 'Linter', latestUpdateDate: '2025-01-01' }),
  ...dropped('acme.packed@2.0.0', 'New'),
  'logo.svg': '<svg/>',
  'pegboard.yaml': `baseUrl: ${SITE}\ntheme: { logo: logo.svg }`,
};

/** What `look` sees in each state that a kill could leave: after every rename and every deletion. */
export async function statesOf(out, look, update = () => build(folderWith(AFTER), { out })) {
  const states = [];
  const spies = ['renameSync', 'rmSync'].map((name) => {
    const real = fs[name];
    return vi.spyOn(fs, name).mockImplementation((...args) => {
      real(...args);
      if (String(args[0]).startsWith(out)) states.push(look());
    });
  });
  syncBuiltinESMExports();
  try {
    await update();
  } finally {
    for (const spy of spies) spy.mockRestore();
    syncBuiltinESMExports();
  }
  return states;
}
