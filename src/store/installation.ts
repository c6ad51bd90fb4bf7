import { readFileSync } from 'node:fs';

/** A file that is installed with Pegboard, by its path in the package. */
export function readPackaged(path: string): string {
  return readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
}

export const { version: VERSION } = JSON.parse(readPackaged('package.json')) as { version: string };
