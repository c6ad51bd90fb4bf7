import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import { importDirection } from '../../scripts/import-direction.js';

const config = {
  plugins: { own: { rules: { importDirection } } },
  rules: { 'own/importDirection': 'error' },
};

test.each([
  ['src/cli/a.js', 'import "../build/build.ts"', undefined],
  ['src/emit/che/a.js', 'import "../output.ts"', undefined],
  ['src/emit/emitters.ts', 'import "./che/emit-che.ts"', undefined],
  ['src/model/a.js', 'import "../load/entry.ts"', 'model may not import load.'],
  ['src/load/yaml/a.js', 'export * from "../../resolve/check.ts"', 'load may not import resolve.'],
  ['src/serve/a.js', 'await import("../build/build.ts")', 'serve may not import build.'],
  [
    'src/site/a.js',
    'import "../util/hash.ts"',
    'site also runs in the browser, so it may not import node:crypto.',
  ],
  [
    'src/resolve/latest.ts',
    'import "./load-and-resolve.ts"',
    'This import makes a cycle: resolve/load-and-resolve.ts → resolve/resolve-catalog.ts → resolve/latest.ts.',
  ],
  ['src/emit/che/a.js', 'import "../site/pages.ts"', 'An emitter may not import another: site.'],
  ['src/site/a.js', 'import "fs"', 'site also runs in the browser, so it may not import fs.'],
  ['src/load/a.js', 'import "yazl/index.js"', 'yazl is a dev dependency, which users do not get.'],
  ['src/new/a.js', 'import "zod"', 'Add src/new to scripts/import-direction.js.'],
])('%s: %s', (file, code, message) => {
  const messages = new Linter().verify(
    code,
    { ...config, files: ['**/*.{js,ts}'] },
    `${process.cwd()}/${file}`,
  );
  expect(messages.map((it) => it.message)).toEqual(message ? [message] : []);
});
