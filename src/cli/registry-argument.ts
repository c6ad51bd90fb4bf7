import { statSync } from 'node:fs';

export const REGISTRY_HELP = 'the registry folder (default: registry/ if there is one, else ".")';

export function registryOrDefault(given: string | undefined): string {
  if (given !== undefined) return given;
  return statSync('registry', { throwIfNoEntry: false })?.isDirectory() ? 'registry' : '.';
}
