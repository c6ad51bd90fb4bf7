import { expect, test } from 'vitest';
import { AWKWARD_ENTRIES } from '../support/awkward-entries.js';
import { buildWithCommand } from '../support/command.js';
import { folderWith, listFiles, PROJECT, readFiles, readText } from '../support/files.js';
import { HOSTILE_REGISTRY } from '../support/hostile.js';
import { validateDevfiles } from '../support/output-checks.js';
import { data } from '../support/shared-data.js';

test('awkward and hostile entries still give valid devfiles', async () => {
  const out = await buildWithCommand(folderWith({ ...AWKWARD_ENTRIES, ...HOSTILE_REGISTRY }));
  expect(validateDevfiles(out)).toEqual({ checked: 6, errors: [] });
});

test("every address and image in the sample registry is one from Che's", () => {
  const real = ['che-7.18.2', 'che-v1', 'che-plugin-yaml']
    .flatMap((it) => Object.values(readFiles(data(it))))
    .join('\n');
  const facts = listFiles(`${PROJECT}/registry/plugins`)
    .filter((path) => !path.endsWith('.vsix'))
    .flatMap(
      (path) =>
        readText(PROJECT, 'registry/plugins', path).match(/https:\S+|(?<=[iI]mage: )\S+/g) ?? [],
    );
  expect(facts.length).toBeGreaterThan(100);
  expect(facts.filter((fact) => !real.includes(fact))).toEqual([]);
});
