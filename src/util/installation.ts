import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../../', import.meta.url));

/** Where a file of the package is installed. It holds from `src/`, `dist/` and the bundled command alike. */
export function packagedPath(path: string): string {
  return join(ROOT, path);
}

export function readPackaged(path: string): string {
  return readFileSync(packagedPath(path), 'utf8');
}

const MANIFEST = JSON.parse(readPackaged('package.json')) as {
  version: string;
  dependencies: object;
};
export const VERSION = MANIFEST.version;

let digest: string | undefined;

/** Changes with Node, with Pegboard's compiled code, and with the version of any of its dependencies. */
export function programDigest(): string {
  if (digest) return digest;
  const places = createRequire(import.meta.url).resolve.paths('any') ?? [];
  const files = [
    packagedPath('dist/digest.txt'),
    ...Object.keys(MANIFEST.dependencies).flatMap(
      (name) => places.map((place) => join(place, name, 'package.json')).find(existsSync) ?? [],
    ),
  ];
  const hash = createHash('sha256').update(`${process.version} ${VERSION}`);
  for (const file of files) hash.update(readFileSync(file));
  return (digest = hash.digest('hex'));
}
