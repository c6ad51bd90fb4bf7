import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseExtensionRequest, EXTENSION_REQUEST_RULE } from '../curate/extension-request.ts';
import { EDITOR_VERSION } from '../model/engines.ts';
import { attempt, Fault } from '../model/fault.ts';
import { splitExtensionId, pluginId } from '../model/ids.ts';
import {
  hasErrors,
  Problems,
  UsageError,
  wholeFile,
  type Finding,
  type Location,
  type Problem,
} from '../model/problem.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../model/refresh-settings.ts';
import { without } from '../util/collections.ts';
import type { RunOptions } from '../util/run-options.ts';
import { quote } from '../util/text.ts';
import { choose, type ChosenBuild, type InstallRequest } from './choose.ts';
import { DeployedRegistry } from './deployed.ts';
import { LocalEditor } from './editor.ts';

export interface InstallOptions extends RunOptions {
  /** The address of a deployed registry. */
  readonly from: string;
  /** The editor's command, perhaps with options. Default: `code`. */
  readonly editor?: string;
  /** The version of VS Code in it, for an editor that does not tell. */
  readonly editorVersion?: string;
  /** Chooses, but downloads and installs nothing. */
  readonly dryRun?: boolean;
  readonly onProgress?: (progress: InstallProgress) => void;
}

export interface InstallProgress {
  readonly step: 'download' | 'install';
  readonly extension: InstalledExtension;
  /** Counts from 1, in each step. */
  readonly number: number;
  readonly total: number;
}

export interface InstalledExtension {
  /** `publisher/name`. */
  readonly id: string;
  readonly version: string;
  readonly platform: string;
  readonly sha256: string;
  /** The version that the editor had. */
  readonly replaces?: string;
  /** Absent if it was asked for. */
  readonly neededBy?: string;
  /** `chosen` is one that is still to be installed, after a dry run or an error. */
  readonly outcome: 'installed' | 'present' | 'chosen';
}

export interface InstallResult {
  /** Each after what it needs. Absent if no choice could be made. */
  readonly extensions?: readonly InstalledExtension[];
  readonly problems: readonly Problem[];
  /** What was skipped: it is built into the editor, or the registry goes without it. */
  readonly notes?: readonly (Location & Finding)[];
}

type Outcomes = Map<ChosenBuild, 'installed' | 'built-in'>;

/** Installs extensions, with what they need, into an editor on this machine. It needs only static files. */
export async function install(
  ids: readonly string[],
  options: InstallOptions,
): Promise<InstallResult> {
  const requests = ids.map(toRequest);
  const editor = new LocalEditor(options.editor ?? 'code', options);
  const problems = new Problems();
  const done: Outcomes = new Map();
  const notes: Finding[] = [];
  let chosen: ChosenBuild[] | undefined;
  const failure = await attempt(async () => {
    const registry = await DeployedRegistry.open(options.from, options);
    const facts = await editor.describe();
    const version = options.editorVersion ?? facts.version;
    if (!EDITOR_VERSION.test(version ?? ''))
      throw new UsageError(
        'The editor does not tell its version of VS Code. Its About box does: give that as --editor-version, such as 1.99.3.',
      );
    const { chosen: all, notes: skipped } = choose(
      registry,
      requests,
      { ...facts, version, installed: await editor.installed() },
      problems,
    );
    if (hasErrors(problems.list)) return;
    chosen = all;
    notes.push(...skipped);
    const due = all.filter(({ build, installed }) => build.version !== installed);
    if (!options.dryRun) await installAll(due, { registry, editor, done }, options);
  });
  if (failure instanceof Fault) problems.error(wholeFile('.'), failure);
  const refused = chosen?.filter((it) => done.get(it) === 'built-in') ?? [];
  return {
    extensions: chosen && without(chosen, refused).map((it) => toRow(it, done.has(it))),
    problems: problems.list,
    notes: [...notes, ...refused.map(refusalNote)].map((it) => ({ ...wholeFile('.'), ...it })),
  };
}

function refusalNote({ id, build }: ChosenBuild): Finding {
  return {
    code: 'built-in',
    message: `${id} ${build.version} is skipped, because the editor keeps the copy that it has built in.`,
    fix: 'To get another version of it, update the editor.',
  };
}

function toRequest(text: string): InstallRequest {
  const wanted = parseExtensionRequest(text, DEFAULT_REFRESH_SETTINGS.openvsx);
  if (!wanted)
    throw new UsageError(`${quote(text)} does not name an extension. ${EXTENSION_REQUEST_RULE}`);
  return { ...wanted, id: wanted.id.toLowerCase() };
}

/** Every hash is checked before the first install. */
async function installAll(
  due: readonly ChosenBuild[],
  { registry, editor, done }: { registry: DeployedRegistry; editor: LocalEditor; done: Outcomes },
  { onProgress }: InstallOptions,
): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'pegboard-'));
  // The name reaches a command line, so nothing of it comes from the registry unchecked.
  const fileOf = ({ id, build }: ChosenBuild) =>
    join(folder, `${id}-${build.version.replace(/[^-.\w]/g, '_').slice(0, 60)}.vsix`);
  try {
    for (const step of ['download', 'install'] as const) {
      for (const [index, choice] of due.entries()) {
        onProgress?.({
          step,
          extension: toRow(choice, false),
          number: index + 1,
          total: due.length,
        });
        const failure = await attempt(async () => {
          if (step === 'download') await registry.fetch(choice.build, fileOf(choice));
          else done.set(choice, await editor.install(fileOf(choice)));
        });
        if (failure instanceof Fault)
          throw new Fault(failure.about(`${choice.id} ${choice.build.version}`));
      }
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function toRow(
  { id, build, installed, neededBy }: ChosenBuild,
  isDone: boolean,
): InstalledExtension {
  const { version, platform, sha256 } = build;
  const isPresent = installed === version;
  return {
    id: pluginId(splitExtensionId(id)),
    version,
    platform,
    sha256,
    replaces: isPresent ? undefined : installed,
    neededBy: neededBy && pluginId(splitExtensionId(neededBy)),
    outcome: isPresent ? 'present' : isDone ? 'installed' : 'chosen',
  };
}
