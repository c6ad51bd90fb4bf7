import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { PLUGIN_TREES } from '../load/discover.ts';
import { isInside } from '../load/folder.ts';
import type { Catalog } from '../model/catalog.ts';
import { paths } from '../model/paths.ts';
import { UsageError } from '../model/problem.ts';
import { requireBaseUrl } from '../model/urls.ts';
import { check, type CheckResult } from '../resolve/check.ts';
import { emitCatalog } from './catalog/emit-catalog.ts';
import { emitChe } from './che/emit-che.ts';
import { emitHostFiles } from './hosts.ts';
import { emitLocalFiles } from './local-files.ts';
import type { OutputFile } from './output-file.ts';
import { emitSearch } from './search.ts';
import { emitSite } from './site/emit-site.ts';
import { writeOutput, type WriteSummary } from './writer/write-output.ts';

export interface BuildOptions {
  /** The folder to write to. Default: `out`. */
  readonly out?: string;
  /** Overrides `baseUrl` in `pegboard.yaml`. */
  readonly baseUrl?: string;
}

export interface BuildResult extends CheckResult {
  /** Absent if there is an error, in which case nothing was written. */
  readonly output?: WriteSummary;
}

type Emitter = (catalog: Catalog) => OutputFile[] | Promise<OutputFile[]>;

const EMITTERS: readonly Emitter[] = [
  emitSearch,
  emitLocalFiles,
  emitChe,
  emitCatalog,
  emitSite,
  emitHostFiles,
];

export async function emitAll(catalog: Catalog): Promise<OutputFile[]> {
  return (await Promise.all(EMITTERS.map(async (emit) => emit(catalog)))).flat();
}

/** Checks a registry and, if it has no error, writes its APIs and site. */
export async function build(registry: string, options: BuildOptions = {}): Promise<BuildResult> {
  const { out = 'out' } = options;
  const baseUrlOverride = options.baseUrl ? requireBaseUrl(options.baseUrl) : undefined;
  const { catalog: checked, problems } = await check(registry);
  assertApart(registry, out);
  if (!checked) return { problems };

  const baseUrl = baseUrlOverride ?? checked.settings.baseUrl;
  const catalog = { ...checked, settings: { ...checked.settings, baseUrl } };
  return { catalog, problems, output: await writeOutput(out, await emitAll(catalog), baseUrl) };
}

function assertApart(registry: string, out: string): void {
  const root = realpathSync(registry);
  const target = realPathOf(resolve(out));
  const amongEntries = [paths.che, ...PLUGIN_TREES].some((it) => isInside(join(root, it), target));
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
