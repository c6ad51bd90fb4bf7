import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { PLUGIN_TREES } from '../load/discover.ts';
import { isInside, RegistryFolder } from '../load/folder.ts';
import type { Catalog } from '../model/catalog.ts';
import { LOCK_FOLDER } from '../model/lock.ts';
import { paths } from '../model/paths.ts';
import { hasErrors, Problems, sortProblems, UsageError } from '../model/problem.ts';
import { requireBaseUrl } from '../model/urls.ts';
import type { RunOptions } from '../model/run-options.ts';
import { inspect, type CheckResult } from '../resolve/check.ts';
import { readImageOverrides } from '../resolve/images/variables.ts';
import { reporterFor } from '../resolve/reporter.ts';
import type { ResolveOptions } from '../resolve/resolve-catalog.ts';
import { inTurn } from '../store/turns.ts';
import { withStore } from '../store/with-store.ts';
import { emitCatalog } from './catalog/emit-catalog.ts';
import { emitChe } from './che/emit-che.ts';
import { attachContents } from './contents/attach.ts';
import { mirrorArchives, withoutRemoteIcons } from './contents/mirror.ts';
import { emitFeed } from './feed.ts';
import { emitGallery } from './gallery/emit-gallery.ts';
import { emitHostFiles } from './hosts.ts';
import { emitImageCopies } from './image-copies.ts';
import { emitLocalFiles } from './local-files.ts';
import type { OutputFile } from './output-file.ts';
import { emitSearch } from './search.ts';
import { emitSite } from './site/emit-site.ts';
import { writeOutput, type WriteSummary } from './writer/write-output.ts';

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

type Emitter = (catalog: Catalog) => OutputFile[] | Promise<OutputFile[]>;

const EMITTERS: readonly Emitter[] = [
  emitSearch,
  emitLocalFiles,
  emitChe,
  emitCatalog,
  emitGallery,
  emitImageCopies,
  emitSite,
  emitFeed,
  emitHostFiles,
];

export async function emitAll(catalog: Catalog): Promise<OutputFile[]> {
  return (await Promise.all(EMITTERS.map(async (emit) => emit(catalog)))).flat();
}

/** Checks a registry and, if it has no error, writes its APIs and site. */
export async function build(registry: string, options: BuildOptions = {}): Promise<BuildResult> {
  const { out = 'out' } = options;
  const {
    catalog: checked,
    problems,
    registry: read,
  } = await inspect(registry, readOptions(registry, options));
  if (!checked) return { problems };

  return withStore(read.refresh, options, async (store) => {
    const { settings } = checked;
    const found = new Problems();
    const context = { store, out, report: reporterFor(read, found) };
    const allProblems = () => sortProblems([...problems, ...found.list]);
    const mirrored = settings.mirror
      ? await mirrorArchives(checked.plugins, context)
      : checked.plugins;
    if (hasErrors(found.list)) return { problems: allProblems() };

    const plugins = await attachContents(mirrored, context);
    const catalog = {
      ...checked,
      plugins: settings.mirror ? withoutRemoteIcons(plugins) : plugins,
    };
    options.signal?.throwIfAborted();
    const files = await emitAll(catalog);
    const output = await inTurn(out, options, () => writeOutput(out, files, settings));
    return { catalog, problems: allProblems(), output };
  });
}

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
