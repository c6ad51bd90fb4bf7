import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { PLUGIN_TREES } from '../load/discover.ts';
import { isInside, RegistryFolder } from '../load/folder.ts';
import { sizeOf, type Size } from '../model/catalog.ts';
import { LOCK_FOLDER } from '../model/lock.ts';
import { paths } from '../model/paths.ts';
import { Problems, UsageError, type Problem } from '../model/problem.ts';
import type { RunOptions } from '../model/run-options.ts';
import { requireBaseUrl } from '../model/urls.ts';
import type { CheckResult } from '../resolve/check.ts';
import { readImageOverrides } from '../resolve/images/variables.ts';
import type { ResolveOptions } from '../resolve/resolve-catalog.ts';
import { beginPhase } from '../store/phases.ts';
import { BuildMemory } from './memory.ts';
import type { WriteSummary } from './writer/write-output.ts';

export interface BuildOptions extends RunOptions {
  /** The folder to write to. Default: `out`. */
  readonly out?: string;
  /** Overrides `baseUrl` in `pegboard.yaml`. */
  readonly baseUrl?: string;
  /** Uses no network, and leaves out the documents and icons that the cache lacks. */
  readonly offline?: boolean;
  /** Copies every archive and icon into the output. Overrides `mirror` in `pegboard.yaml`. */
  readonly mirror?: boolean;
  /** The name of an assembly. Only that set and its dependencies are published. */
  readonly assembly?: string;
}

export interface BuildResult extends CheckResult {
  /** Absent if there is an error, in which case nothing was written. */
  readonly output?: WriteSummary;
}

/** Checks a registry and, if it has no error, writes its APIs and site. */
export async function build(registry: string, options: BuildOptions = {}): Promise<BuildResult> {
  return (await import('./build-now.ts')).buildNow(prepare(registry, options), options);
}

/** The same, for a caller that needs no catalog. If nothing has changed, no entry is even parsed. */
export async function buildIfChanged(
  registry: string,
  options: BuildOptions = {},
): Promise<{ problems: readonly Problem[]; size?: Size; output?: WriteSummary }> {
  beginPhase('recall');
  const job = prepare(registry, options);
  const last = await job.memory.repeated(JSON.stringify(job.overrides));
  if (last)
    return {
      problems: last.problems,
      size: last.size,
      output: { written: 0, unchanged: last.files, removed: 0 },
    };
  const { catalog, ...result } = await (await import('./build-now.ts')).buildNow(job, options);
  return { ...result, size: catalog && sizeOf(catalog) };
}

function prepare(registry: string, options: BuildOptions) {
  const { out = 'out', env = process.env } = options;
  const overrides = readOptions(registry, options);
  const root = realpathSync.native(registry);
  return { root, out, overrides, memory: new BuildMemory(root, out, env) };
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
