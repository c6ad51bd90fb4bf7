import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { build } from 'rolldown';
import { dynamicImportVarsPlugin, importGlobPlugin } from 'rolldown/experimental';

/** Each is many small files, which take longer to find than to run. */
const INLINED = ['zod', 'semver'];
/** What the site's scripts and its renderer carry besides. */
const IN_THE_SITE = ['astro', 're2js', 'fastest-levenshtein'];

/** One file for each step of a build, with what it needs beyond the steps before. Node takes 1 ms to find a file. */
const STEPS = {
  start: /src[\\/](cli[\\/]commands[\\/]|util[\\/]installation\.ts)/,
  recall: /src[\\/]build[\\/]build-if-changed\.ts/,
  emit: /src[\\/](emit[\\/]emitters|build[\\/]writer[\\/]worker-loop)\.ts/,
  load: /src[\\/]resolve[\\/]load-and-resolve\.ts/,
};

/** Replaces `dist/cli/` with a few files that start in a third of the time. The library stays as it is. */
export async function bundleCommand(): Promise<void> {
  rmSync('dist/cli', { recursive: true, force: true });
  await build({
    input: {
      main: 'src/cli/main.ts',
      'worker-thread': 'src/build/writer/worker-thread.ts',
      'inspector-thread': 'src/inspect/inspector-thread.ts',
    },
    platform: 'node',
    // For the sources, which are imported by their folders' names.
    plugins: [dynamicImportVarsPlugin(), importGlobPlugin()],
    transform: { target: 'node20' },
    external: (id) =>
      !id.startsWith('.') && !isAbsolute(id) && !INLINED.includes(id.split('/')[0] ?? ''),
    output: {
      dir: 'dist/cli',
      codeSplitting: {
        groups: Object.entries(STEPS).map(([name, test], index) => ({
          name,
          test,
          priority: 10 - index,
        })),
      },
    },
  });
  writeFileSync(
    'dist/THIRD-PARTY-LICENSES.txt',
    [...INLINED, ...IN_THE_SITE].map(licenceOf).join('\n\n'),
  );
}

function licenceOf(name: string): string {
  const file = readdirSync(`node_modules/${name}`).find((it) => /^licen[cs]e/i.test(it));
  return `${name}\n\n${readFileSync(`node_modules/${name}/${file ?? 'LICENSE'}`, 'utf8')}`;
}
