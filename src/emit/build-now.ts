import { sizeOf } from '../model/catalog.ts';
import { hasErrors, Problems, sortProblems } from '../model/problem.ts';
import { inspect } from '../resolve/inspect.ts';
import { reporterFor } from '../resolve/reporter.ts';
import { defaultCacheFolder } from '../store/cache.ts';
import { beginPhase } from '../store/phases.ts';
import { inTurn } from '../store/turns.ts';
import { withStore } from '../store/with-store.ts';
import type { BuildJob } from './build-job.ts';
import type { BuildOptions, BuildResult } from './build.ts';
import { attachContents } from './contents/attach.ts';
import { mirrorArchives, withoutRemoteIcons } from './contents/mirror.ts';
import { unpackAhead } from './contents/unpack-ahead.ts';
import { emitAll } from './emitters.ts';
import { writeOutput } from './writer/write-output.ts';

export async function buildNow(
  { root, out, overrides, memory }: BuildJob,
  options: BuildOptions,
): Promise<BuildResult> {
  beginPhase('load');
  const memos = memory.memos();
  const ahead = unpackAhead(defaultCacheFolder(options.env ?? process.env));
  const {
    catalog: checked,
    problems: known,
    registry,
  } = await inspect(root, overrides, {
    memos,
    // An earlier build has left most of them in the cache.
    onArchives: memory.made.size === 0 ? ahead.start : undefined,
  }).finally(ahead.stop);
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
    return inTurn(out, options, async () => {
      beginPhase('render');
      const { summary, made } = await writeOutput(out, emitAll(catalog), {
        ...settings,
        before: memory.made,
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
    });
  });
}
