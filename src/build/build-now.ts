import { sizeOf } from '../model/catalog.ts';
import { hasErrors, Problems, sortProblems, wholeFile } from '../model/problem.ts';
import { inspect } from '../resolve/inspect.ts';
import { reporterFor } from '../resolve/reporter.ts';
import { explainFullDisk } from '../util/full-disk.ts';
import { beginPhase } from './phases.ts';
import { withFolderLock } from '../util/folder-lock.ts';
import { withStore } from '../cache/with-store.ts';
import { prepare, type BuildJob } from './options.ts';
import type { BuildOptions, BuildResult } from './build.ts';
import { attachContents } from './contents/attach.ts';
import { mirrorArchives, withoutRemoteIcons } from './contents/mirror.ts';
import { emitAll } from '../emit/emitters.ts';
import { noteStart, Superseded } from './writer/superseded.ts';
import { writeOutput } from './writer/write-output.ts';

/** After this many, a registry that keeps changing is published as it was last read. */
const MOST_ROUNDS = 4;

/**
 * Downloads come before the turn on the output, so that a slow source cannot hold up an urgent block.
 * So the registry may change meanwhile, and the build then starts again.
 */
export async function buildNow(
  job: BuildJob,
  options: BuildOptions,
  round = 1,
): Promise<BuildResult> {
  const result = await buildOnce(job, options, round === MOST_ROUNDS);
  return result ?? buildNow(prepare(job.root, options), options, round + 1);
}

/** Nothing if the registry changed before the output's turn came. */
async function buildOnce(
  { root, out, overrides, memory }: BuildJob,
  options: BuildOptions,
  isLastRound: boolean,
): Promise<BuildResult | undefined> {
  const start = noteStart(out);
  beginPhase('load');
  const memos = memory.memos();
  const { catalog: checked, problems: known, registry } = await inspect(root, overrides, { memos });
  memos.readings.close();
  if (!checked) return { problems: known };

  return withStore(registry.refresh, options, async (store) => {
    beginPhase('contents');
    const { settings } = checked;
    const found = new Problems();
    const context = { store, out, report: reporterFor(registry, found) };
    const allProblems = () => sortProblems([...known, ...found.list]);
    const mirrored = settings.mirror
      ? await mirrorArchives(checked.plugins, context)
      : checked.plugins;
    if (hasErrors(found.list)) return { problems: allProblems() };
    const plugins = await attachContents(mirrored, context);
    const catalog = {
      ...checked,
      plugins: settings.mirror ? withoutRemoteIcons(plugins) : plugins,
    };

    const { signal } = options;
    signal?.throwIfAborted();
    return withFolderLock(out, options, async () => {
      if (!isLastRound && !memory.isInputCurrent()) return undefined;
      beginPhase('render');
      const { summary, made } = await writeOutput(out, emitAll(catalog), {
        ...settings,
        before: memory.made,
        start,
        signal,
        meanwhile: () => {
          memory.keepMemos(memos);
        },
      });
      const problems = allProblems();
      // What was left out may be there the next time, and a folder without plug-ins may be no registry by then.
      const isFinal = found.list.length === 0 && plugins.length > 0;
      const conclusion = { options: JSON.stringify(overrides), size: sizeOf(catalog), problems };
      memory.remember(made, isFinal ? conclusion : undefined);
      return { catalog, problems, output: summary };
    }).catch((error: unknown) => {
      if (!(error instanceof Superseded)) throw explainFullDisk(error, `the output "${out}"`);
      found.warning(wholeFile('.'), {
        code: 'superseded',
        message:
          'A build that started later has written this output meanwhile, so this one wrote nothing.',
        fix: 'If this registry and these options are the ones to publish, build again.',
      });
      return { catalog, problems: allProblems(), output: { written: 0, unchanged: 0, removed: 0 } };
    });
  });
}
