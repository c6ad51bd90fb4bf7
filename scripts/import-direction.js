import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import manifest from '../package.json' with { type: 'json' };

const CORE = ['resolve', 'load', 'archive', 'model'];
const FETCHING = ['store', 'net'];

/** The folders of src/ that each one may import from, besides itself. */
const MAY_IMPORT = {
  'client.ts': ['plan', 'model'],
  'index.ts': ['advise', 'curate', 'plan', 'emit', 'refresh', 'serve', 'verify', ...CORE],
  cli: [
    'advise',
    'curate',
    'plan',
    'emit',
    'refresh',
    'serve',
    'verify',
    'schedule',
    'store',
    ...CORE,
  ],
  advise: ['emit', 'plan', 'protocols', ...FETCHING, ...CORE],
  curate: ['refresh', 'protocols', ...FETCHING, ...CORE],
  plan: ['protocols', 'model'],
  emit: ['site', 'plan', 'protocols', ...FETCHING, ...CORE],
  refresh: [...FETCHING, ...CORE],
  serve: ['protocols', ...CORE],
  verify: ['net', 'archive', 'model'],
  protocols: ['model'],
  resolve: ['load', 'protocols', 'model'],
  load: ['archive', 'schedule', 'model'],
  store: ['net', 'archive', 'model'],
  archive: ['model'],
  net: ['model'],
  schedule: ['model'],
  site: ['client.ts', 'plan', 'model'],
  model: [],
};

/** These also run in a browser. */
const WITHOUT_NODE = ['model', 'protocols', 'plan', 'client.ts', 'site'];

/** In emit/, what every emitter may use, and the files that run them all. */
const EMIT_SHARED = ['output.ts'];
const EMIT_ROOTS = [
  'build.ts',
  'build-job.ts',
  'build-now.ts',
  'emitters.ts',
  'helper-thread.ts',
  'memory.ts',
];

function violation(file, specifier, src) {
  const partsOf = (path) => relative(src, path).split(sep);
  const [layer, part] = partsOf(file);
  if (!(layer in MAY_IMPORT)) return `Add src/${layer} to scripts/import-direction.js.`;
  if (isBuiltin(specifier) && WITHOUT_NODE.includes(layer)) {
    return `${layer} also runs in the browser, so it may not import ${specifier}.`;
  }
  if (!specifier.startsWith('.')) {
    const [name] = /^(@[^/]+\/)?[^/]+/.exec(specifier);
    // The site is bundled with all that it imports.
    const isInstalled = layer === 'site' || !(name in manifest.devDependencies);
    return isInstalled ? undefined : `${name} is a dev dependency, which users do not get.`;
  }

  const [target, targetPart] = partsOf(resolve(dirname(file), specifier));
  if (target !== layer) {
    return MAY_IMPORT[layer].includes(target) ? undefined : `${layer} may not import ${target}.`;
  }
  const allowed =
    layer !== 'emit' || EMIT_ROOTS.includes(part) || [part, ...EMIT_SHARED].includes(targetPart);
  return allowed ? undefined : `An emitter may not import another: ${targetPart}.`;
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
