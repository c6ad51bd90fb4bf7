import { rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Fault } from '../model/fault.ts';
import { pluginId, pluginKey } from '../model/ids.ts';
import { hasErrors, Problems, UsageError, wholeFile, type Problem } from '../model/problem.ts';
import type { Outcome } from '../refresh/outcome.ts';
import { refresh } from '../refresh/refresh.ts';
import type { RunOptions } from '../util/run-options.ts';
import { quoteAddress } from '../util/text.ts';
import { decide } from '../decide/decide.ts';
import { hashesOf } from '../decide/review.ts';
import { loadRegistry } from '../load/load-registry.ts';
import type { ReleaseReview } from '../model/review.ts';
import { newestFirst } from '../model/versions.ts';
import { describeDecided } from './diff/diff.ts';
import { isWebUrl } from '../model/urls.ts';
import { importFiles } from './import/import-files.ts';
import { isFile } from './import/lists/find-archive.ts';
import { policyRefusal, warningsAfterAdding, versionTaken } from './objections.ts';
import { RegistryEditor, type Placed } from './registry-editor.ts';
import { proposeStarter, type StarterKind } from './starter.ts';
import { proposeTarget } from './target.ts';

export interface AddOptions extends RunOptions {
  /** For a GitHub repository, a glob that picks the files of a release. */
  readonly asset?: string;
  /** Writes a commented entry of this kind to fill in, and locks nothing. */
  readonly start?: StarterKind;
  /** The container image for the entry that `start` writes. */
  readonly image?: string;
}

export interface AddResult {
  /** Absent if nothing was added, because of an error. */
  readonly entry?: Placed;
  /** What was locked: the plug-in, and what it newly needs. */
  readonly outcomes: readonly Outcome[];
  /** What the added archive can do, or the newest release of the added source. */
  readonly release?: ReleaseReview;
  readonly problems: readonly Problem[];
}

/** Adds one plug-in by its id, page, archive address or file, and locks it with its dependencies. */
export async function add(
  path: string,
  target: string,
  options: AddOptions = {},
): Promise<AddResult> {
  const { start, image } = options;
  if (image !== undefined && !start) throw new UsageError('--image needs --sidecar or --editor.');
  const registryEditor = await RegistryEditor.open(path);
  if (Array.isArray(registryEditor)) return { outcomes: [], problems: registryEditor };
  if (start)
    return {
      entry: registryEditor.place(proposeStarter(start, target, image, registryEditor)),
      outcomes: [],
      problems: [],
    };

  if (!isWebUrl(target) && /\.ya?ml$/i.test(target) && isFile(target))
    return addEntryFile(path, target, options);

  const proposal = await proposeTarget(target, registryEditor.registry, options);
  if (proposal instanceof Fault) {
    const problem = {
      ...wholeFile('.'),
      severity: 'error',
      ...proposal.about(quoteAddress(target)),
    } as const;
    return { outcomes: [], problems: [problem] };
  }
  const { registry } = registryEditor;
  const objection = versionTaken(proposal, registry) ?? policyRefusal(proposal, registry);
  if (objection) return { outcomes: [], problems: [objection] };
  const entry = registryEditor.place(proposal);
  if (entry.outcome === 'blocked') return { entry, outcomes: [], problems: [] };

  const id = pluginId(registryEditor.spell(proposal.plugin));
  const isNew = entry.outcome === 'written';
  const { outcomes = [], problems } = await refresh(path, {
    ...options,
    only: [id],
    // A file needs no more than that, and its rollout must not start on the branch that adds it.
    missing: !isNew || proposal.facts !== undefined,
  });
  const own = outcomes.find((it) => it.id.toLowerCase() === id.toLowerCase());
  // A source that gives nothing is most likely misspelt, and would fail every refresh from now on.
  if (
    isNew &&
    proposal.version === undefined &&
    !own?.isChanged &&
    hasErrors(own?.problems ?? problems)
  ) {
    removeNewEntry(join(path, entry.file));
    return {
      outcomes: [],
      problems: problems.map((it) => (it.file === entry.file ? { ...it, ...wholeFile('.') } : it)),
    };
  }
  const lookalike = own?.problems.some(({ code }) => code === 'lookalike-id')
    ? undefined
    : registryEditor.lookalike(proposal);
  const warnings = lookalike
    ? [{ ...wholeFile(entry.file), severity: 'warning' as const, ...lookalike }]
    : [];
  const decisions = decide(await loadRegistry(path, new Problems(), { env: options.env }));
  const [added] = decisions.releases
    .filter(({ release }) => isNew && pluginKey(release) === pluginKey(proposal.plugin))
    .filter(({ release }) => !proposal.facts || hashesOf(release).includes(proposal.facts.sha256))
    .sort((a, b) => newestFirst(a.release, b.release));
  const [release] = await describeDecided(added ? [added] : [], decisions);
  return {
    entry,
    outcomes,
    release,
    problems: [...problems, ...warnings, ...warningsAfterAdding(decisions, proposal)],
  };
}

/** A plug-in's own meta.yaml, che-plugin.yaml or devfile.yaml. `import` knows where it belongs. */
async function addEntryFile(path: string, file: string, options: AddOptions): Promise<AddResult> {
  const { entries: [entry, ...others] = [], problems } = await importFiles(path, [file], options);
  const only = [entry ?? [], others]
    .flat()
    .filter((it) => it.outcome === 'written')
    .map(({ id }) => id.split('/').slice(0, 2).join('/'));
  if (only.length === 0) return { entry, outcomes: [], problems };
  const refreshed = await refresh(path, { ...options, only, missing: true });
  return {
    entry,
    outcomes: refreshed.outcomes ?? [],
    problems: [...problems, ...refreshed.problems],
  };
}

function removeNewEntry(file: string): void {
  rmSync(file);
  try {
    rmdirSync(dirname(file));
    rmdirSync(dirname(dirname(file)));
  } catch {
    // A folder that holds something else stays.
  }
}
