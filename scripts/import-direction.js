import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import manifest from '../package.json' with { type: 'json' };

/** The folders of src/, from the top. Each imports only from the rows below its own. */
const LAYERS = [
  ['cli', 'index.ts'],
  ['bundle', 'install', 'propose'],
  ['curate'],
  ['recommend'],
  ['build'],
  ['refresh'],
  ['serve', 'verify'],
  ['emit'],
  ['site'],
  ['client.ts'],
  ['plan'],
  ['resolve'],
  ['decide'],
  ['formats'],
  ['load'],
  ['cache'],
  ['inspect'],
  ['forge'],
  ['archive', 'git', 'net', 'schedule'],
  ['model'],
  ['util'],
];

/** These also run in a browser, so nothing that they import may need Node. */
const IN_THE_BROWSER = ['site', 'client.ts', 'plan', 'formats', 'model'];

/** In emit/, what every emitter may use, and the files that list them. */
const [EMIT_SHARED, EMIT_LISTS] = [
  'output.ts',
  ['emitters.ts', 'registry-emitters.ts', 'groups.ts'],
];

const IMPORT = /(?:\bfrom\s+|\bimport\s*\(?\s*)['"]([^'"]+)['"]/g;

const rowOf = (folder) => LAYERS.findIndex((row) => row.includes(folder));

/** The first chain of imports from `file` that ends in what `isEnd` looks for. Types count too. */
function findChain(file, isEnd, seen = new Set()) {
  if (isEnd(file)) return [file];
  if (seen.has(file) || !/\.(ts|astro)$/.test(file) || !existsSync(file)) return undefined;
  seen.add(file);
  for (const [, specifier] of readFileSync(file, 'utf8').matchAll(IMPORT)) {
    const next = specifier.startsWith('.') ? resolve(dirname(file), specifier) : specifier;
    const rest = findChain(next, isEnd, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

function violation(file, specifier, src) {
  const partsOf = (path) => relative(src, path).split(sep);
  const [folder, part] = partsOf(file);
  if (rowOf(folder) < 0) return `Add src/${folder} to scripts/import-direction.js.`;
  const isOwn = specifier.startsWith('.');
  const path = isOwn ? resolve(dirname(file), specifier) : specifier;
  const [target, targetPart] = partsOf(path);

  if (!isOwn) {
    const [name] = /^(@[^/]+\/)?[^/]+/.exec(specifier);
    // The site is bundled with all that it imports.
    if (folder !== 'site' && name in manifest.devDependencies)
      return `${name} is a dev dependency, which users do not get.`;
  } else if (target !== folder && rowOf(target) <= rowOf(folder)) {
    return `${folder} may not import ${target}.`;
  } else if (folder === 'emit' && target === 'emit' && !EMIT_LISTS.includes(part)) {
    if (![part, EMIT_SHARED].includes(targetPart))
      return `An emitter may not import another: ${targetPart}.`;
  }

  const builtin = IN_THE_BROWSER.includes(folder) && findChain(path, isBuiltin)?.at(-1);
  if (builtin) return `${folder} also runs in the browser, so it may not import ${builtin}.`;
  // Imports between folders point down, so a cycle lies within one.
  const cycle = isOwn && target === folder && findChain(path, (it) => it === file);
  return cycle
    ? `This import makes a cycle: ${cycle.map((it) => partsOf(it).join('/')).join(' → ')}.`
    : undefined;
}

/** An ESLint rule that keeps imports pointing one way, dynamic ones included. */
export const importDirection = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const check = ({ source }) => {
      if (typeof source?.value !== 'string') return;
      const message = violation(context.filename, source.value, resolve(context.cwd, 'src'));
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
