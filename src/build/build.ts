import { withStore } from '../cache/with-store.ts';
import { emitWithGroups } from '../emit/groups.ts';
import { sizeOf, type Catalog } from '../model/catalog.ts';
import { hasErrors, Problems, sortProblems } from '../model/problem.ts';
import type { RefreshSettings } from '../model/refresh-settings.ts';
import { resolveGroup } from '../resolve/groups.ts';
import { loadAndResolve } from '../resolve/load-and-resolve.ts';
import { reporterFor } from '../resolve/reporter.ts';
import { resolveCatalog } from '../resolve/resolve-catalog.ts';
import { withFolderLock } from '../util/folder-lock.ts';
import { explainFullDisk } from '../util/full-disk.ts';
import { findUnavailable, withContents } from './contents/with-contents.ts';
import { BuildState } from './incremental/build-state.ts';
import { toJob, type BuildJob } from './job.ts';
import type { BuildOptions, BuildResult } from './options.ts';
import { beginPhase } from './phases.ts';
import { StartMark, SUPERSEDED } from './writer/superseded.ts';
import { writeOutput } from './writer/write-output.ts';

/** After this many, a registry that keeps changing is published as it was last read. */
const MOST_ROUNDS = 4;

/** Checks a registry and, if it has no error, writes its APIs and site. */
export async function build(registry: string, options: BuildOptions = {}): Promise<BuildResult> {
  const job = toJob(registry, options);
  return runBuild(job, new BuildState(job));
}

/** @internal */
export async function runBuild(job: BuildJob, first: BuildState): Promise<BuildResult> {
  for (let [round, state] = [1, first]; ; [round, state] = [round + 1, new BuildState(job)]) {
    const start = new StartMark(job.out);
    try {
      const result = await buildOnce(job, state, start, round === MOST_ROUNDS);
      if (result) return result;
    } finally {
      start.remove();
    }
  }
}

/** Gives nothing if the registry changed while the contents were fetched. */
async function buildOnce(
  job: BuildJob,
  state: BuildState,
  start: StartMark,
  isLast: boolean,
): Promise<BuildResult | undefined> {
  const { root, out, overrides, signal } = job;

  // Load and resolve.
  beginPhase('load');
  const {
    registry,
    decisions,
    catalog: resolved,
    problems: known,
  } = await loadAndResolve(root, overrides, { cache: state.loadCache, env: job.env });
  if (!resolved) return { problems: known };

  const found = new Problems();
  const problems = () => sortProblems([...known, ...found.list]);
  const deployedAt = resolved.settings.mirror ? resolved.settings.baseUrl : undefined;
  return withStore(trusting(registry.refresh, deployedAt), job, async (store) => {
    // Fetch contents. The output is not locked yet, so a slow source cannot hold up another build's block.
    beginPhase('contents');
    const context = { store, out, deployedAt, report: reporterFor(registry, found) };
    const omit = job.keepGoing ? await findUnavailable(resolved, context) : new Set<string>();
    const reported = found.list.length;
    const available =
      omit.size > 0
        ? resolveCatalog(registry, decisions, new Problems(), { ...overrides, omit })
        : resolved;
    const catalog = await withContents(available, context);
    if (hasErrors(found.list.slice(reported))) return { problems: problems() };
    // An assembly is one subset for one deployment, and has no groups.
    const groups: Catalog[] = [];
    for (const group of job.assembly === undefined ? registry.groups : []) {
      const own = resolveGroup(registry, decisions, available, group, { ...overrides, omit });
      groups.push(await withContents(own.catalog, { ...context, report: () => undefined }));
    }
    signal?.throwIfAborted();

    // Emit and write.
    return withFolderLock(out, job, async () => {
      if (!isLast && !state.isInputCurrent()) return undefined;
      beginPhase('render');
      const options = { ...catalog.settings, earlier: state.earlierFiles, start, signal };
      const { summary, files } = await writeOutput(out, emitWithGroups(catalog, groups), options);
      if (!files) return { catalog, problems: [SUPERSEDED, ...problems()], output: summary };

      // What was left out may be there the next time, and a folder without plug-ins may be no registry by then.
      const isRepeatable = found.list.length === 0 && catalog.plugins.length > 0;
      state.save(files, isRepeatable ? { size: sizeOf(catalog), problems: problems() } : undefined);
      return { catalog, problems: problems(), output: summary };
    }).catch((error: unknown) => {
      throw explainFullDisk(error, `the output "${out}"`);
    });
  });
}

/** The registry's own address is usually a private one. Only its port is opened, and only for locked bytes. */
function trusting(settings: RefreshSettings, address: string | undefined): RefreshSettings {
  if (address === undefined) return settings;
  const { hostname, port, protocol } = new URL(address);
  const own = `${hostname}:${port || (protocol === 'https:' ? '443' : '80')}`;
  return {
    ...settings,
    network: { ...settings.network, allowPrivate: [...settings.network.allowPrivate, own] },
  };
}
