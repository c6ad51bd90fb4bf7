import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** All that `npm run compile` reads. */
const INPUTS = [
  'src',
  'public',
  'scripts',
  'registry/extensions',
  'astro.config.mjs',
  'package-lock.json',
  'tsconfig.build.json',
];

/** Folders count too, because a deletion changes only their time. */
function lastChangeIn(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  const inside = stats?.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats?.mtimeMs ?? 0, ...inside.map((name) => lastChangeIn(join(path, name))));
}

export function isStale(project) {
  const compiledAt = lastChangeIn(join(project, 'dist/digest.txt'));
  return INPUTS.some((path) => lastChangeIn(join(project, path)) > compiledAt);
}

/** Tests of `src/` draw pages with the templates in `dist/`, and others run the command there. */
export function compileIfStale(project) {
  if (isStale(project))
    execFileSync('npm', ['run', '--silent', 'compile'], { cwd: project, stdio: 'inherit' });
}
