import { join } from 'node:path';
import { expect } from 'vitest';
import { emitAll } from '../../src/emit/emitters.ts';
import { build, check } from '../../src/index.ts';
import { folderWith } from './files.js';

export const checkFiles = (files) => check(folderWith(files));

/** Each problem as `line:column severity code`. */
export async function problemsIn(files) {
  const { problems } = await checkFiles(files);
  return problems.map((it) => `${it.line}:${it.column} ${it.severity} ${it.code}`);
}

/** The catalog of a registry that must have no error. */
export async function catalogOf(files) {
  const { catalog, problems } = await checkFiles(files);
  expect(problems.filter((problem) => problem.severity === 'error')).toEqual([]);
  return catalog;
}

export async function releaseOf(files) {
  return (await catalogOf(files)).plugins[0].latest;
}

/** The files of these batches, as `{ path: content }`. */
export async function contentsOf(batches) {
  const output = {};
  for await (const batch of batches)
    for (const { path, content } of await batch.make()) output[path] = content;
  return output;
}

/** What an emitter makes of a registry, and its counterpart of each plug-in. */
export async function emitted(files, emit = emitAll, filesOf = () => []) {
  const catalog = await catalogOf(files);
  const ofPlugins = catalog.plugins.map((it) => ({ make: () => filesOf(it, catalog.settings) }));
  return { ...(await contentsOf(await emit(catalog))), ...(await contentsOf(ofPlugins)) };
}

/** Builds a registry and returns the output folder. */
export async function built(files, options = {}) {
  const out = join(folderWith(), 'out');
  const { output, problems } = await build(folderWith(files), { out, ...options });
  expect(output, JSON.stringify(problems)).toBeDefined();
  return out;
}
