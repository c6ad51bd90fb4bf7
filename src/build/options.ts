import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { PLUGIN_TREES } from '../load/discover.ts';
import { isInside, RegistryFolder } from '../load/folder.ts';
import { LOCK_FOLDER } from '../model/lock.ts';
import { paths } from '../model/paths.ts';
import { Problems, UsageError } from '../model/problem.ts';
import { requireBaseUrl } from '../model/urls.ts';
import { readImageOverrides } from '../resolve/images/variables.ts';
import type { ResolveOptions } from '../resolve/resolve-catalog.ts';
import type { BuildOptions } from './build.ts';
import { BuildState } from './incremental/build-state.ts';

export function prepare(registry: string, options: BuildOptions) {
  const { out = 'out', env = process.env } = options;
  const overrides = readOptions(registry, options);
  const root = realpathSync.native(registry);
  return { root, out, overrides, memory: new BuildState(root, out, env) };
}

export type BuildJob = ReturnType<typeof prepare>;

/** What the options and the environment change. It refuses those that no build could use. */
export function readOptions(
  registry: string,
  { out = 'out', baseUrl, mirror, assembly, env = process.env }: BuildOptions,
): ResolveOptions {
  assertApart(new RegistryFolder(registry, new Problems()).root, out);
  return {
    baseUrl: baseUrl ? requireBaseUrl(baseUrl) : undefined,
    mirror,
    assembly,
    images: readImageOverrides(env),
  };
}

function assertApart(root: string, out: string): void {
  const target = realPathOf(resolve(out));
  const amongEntries = [paths.che, LOCK_FOLDER, ...PLUGIN_TREES].some((it) =>
    isInside(join(root, it), target),
  );
  if (isInside(target, root) || amongEntries) {
    throw new UsageError(
      `The output folder "${out}" would mix with the registry's own files. Choose another --out.`,
    );
  }
  if (existsSync(target) && !statSync(target).isDirectory()) {
    throw new UsageError(`"${out}" is a file. Give --out a folder.`);
  }
}

/** Follows links as far as the path exists. */
function realPathOf(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return dirname(path) === path ? path : join(realPathOf(dirname(path)), basename(path));
}
