import { join } from 'node:path';
import { importFiles } from '../../src/index.ts';
import { folderWith, parseYaml, readFiles } from '../support/files.js';

/** The result, with each source of the registry by its folder. */
export async function importPaths({ path, env, clock }, files, images) {
  const result = await importFiles(path, files, { env, clock, images });
  const sources = Object.entries(readFiles(path))
    .filter(([file]) => file.endsWith('/source.yaml'))
    .map(([file, bytes]) => [file.split('/').slice(-3, -1).join('/'), parseYaml(String(bytes))]);
  return { ...result, sources: Object.fromEntries(sources) };
}

/** Each text becomes a file whose name tells nothing. */
export function importInto(registry, texts, images) {
  const files = [texts].flat().map((text) => join(folderWith({ input: text }), 'input'));
  return importPaths(registry, files, images);
}

export const linesOf = ({ problems }) =>
  problems.map((it) => `${it.line} ${it.severity} ${it.code}`);
