import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { statsOf } from '../build/writer/written-file.ts';
import { EDITOR_VERSION } from '../model/engines.ts';
import { attempt, Fault } from '../model/fault.ts';
import { pluginId, splitExtensionId } from '../model/ids.ts';
import {
  hasErrors,
  Problems,
  UsageError,
  wholeFile,
  type Finding,
  type Location,
  type Problem,
} from '../model/problem.ts';
import { without } from '../util/collections.ts';
import type { RunOptions } from '../util/run-options.ts';
import { choose, type ChosenBuild } from './choose.ts';
import { DeployedRegistry } from './deployed.ts';
import { requireTarget, saveArchives } from './download.ts';
import { LocalEditor } from './editor.ts';
import { savedNameOf } from './exact-list.ts';
import { readRequests, toRequest } from './requests.ts';

export interface InstallOptions extends RunOptions {
  /** The address of a deployed registry, or the folder that a build wrote. */
  readonly from: string;
  /** The editor's command, perhaps with options. Default: `code`. */
  readonly editor?: string;
  /** The version of VS Code in it, for an editor that does not tell. */
  readonly editorVersion?: string;
  /** Another name for `editorVersion`. */
  readonly vscode?: string;
  /** Files with further ids, in any form that `import` reads. */
  readonly list?: string | readonly string[];
  /** A folder to save the archives and a list of their exact versions to. No editor is run. */
  readonly download?: string;
  /** With `download`: the platform to choose builds for, such as `linux-x64`. */
  readonly platform?: string;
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
  readonly outcome: 'installed' | 'downloaded' | 'present' | 'chosen';
  /** With `download`: its name in the folder. */
  readonly file?: string;
}

export interface InstallResult {
  /** Each after what it needs. Absent if no choice could be made. */
  readonly extensions?: readonly InstalledExtension[];
  readonly problems: readonly Problem[];
  /** What was skipped: it is built into the editor, or the registry goes without it. */
  readonly notes?: readonly (Location & Finding)[];
}

type Outcomes = Map<ChosenBuild, 'installed' | 'downloaded' | 'built-in'>;

/** Installs extensions, with what they need, into an editor on this machine or a folder. It needs only static files. */
export async function install(
  ids: readonly string[],
  options: InstallOptions,
): Promise<InstallResult> {
  const { download, dryRun, vscode, editorVersion = vscode } = options;
  const lists = [options.list ?? []].flat();
  checkUsage(ids.length + lists.length, options);
  const named = ids.map(toRequest);
  const editor = new LocalEditor(options.editor ?? 'code', options);
  const problems = new Problems();
  const listed = await readRequests(lists, problems);
  if (hasErrors(problems.list)) return { problems: problems.list };
  const requests = [
    ...named,
    ...listed.requests.filter(({ id }) => !named.some((it) => it.id === id)),
  ];
  const done: Outcomes = new Map();
  const notes: Finding[] = [];
  let chosen: ChosenBuild[] | undefined;
  const failure = await attempt(async () => {
    const registry = await DeployedRegistry.open(options.from, options);
    const target =
      download === undefined
        ? await targetOf(editor, editorVersion)
        : {
            ...requireTarget(
              editorVersion ?? listed.target?.version,
              options.platform ?? listed.target?.platform,
            ),
            installed: new Map<string, string>(),
          };
    const { chosen: all, notes: skipped } = choose(registry, requests, target, problems);
    if (hasErrors(problems.list)) return;
    chosen = all;
    notes.push(...skipped);
    if (dryRun) return;
    const due = all.filter(({ build, installed }) => build.version !== installed);
    const fetchInto = (folder: string) =>
      eachOf(due, 'download', options, (it) =>
        registry.files.save(it.build, join(folder, savedNameOf(it))),
      );
    if (download !== undefined) {
      await saveArchives(download, due, target, fetchInto);
      for (const it of due) done.set(it, 'downloaded');
      return;
    }
    const folder = mkdtempSync(join(tmpdir(), 'pegboard-'));
    try {
      // Every hash is checked before the first install.
      await fetchInto(folder);
      await eachOf(due, 'install', options, async (it) =>
        done.set(it, await editor.install(join(folder, savedNameOf(it)))),
      );
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  });
  if (failure instanceof Fault) problems.error(wholeFile('.'), failure);
  const refused = chosen?.filter((it) => done.get(it) === 'built-in') ?? [];
  return {
    extensions: chosen && without(chosen, refused).map((it) => toRow(it, done.get(it))),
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

function checkUsage(asked: number, { download, editor, platform }: InstallOptions): void {
  if (asked === 0)
    throw new UsageError('Name an extension, such as acme.tool, or a file of them with --list.');
  if (download === undefined && platform !== undefined)
    throw new UsageError(
      'An editor tells its own platform. Leave out --platform, or add --download.',
    );
  if (download !== undefined && editor !== undefined)
    throw new UsageError('--download runs no editor. Leave out --editor, or --download.');
  if (download !== undefined && statsOf(download)?.isDirectory() === false)
    throw new UsageError(`"${download}" is a file. Give --download a folder.`);
}

async function targetOf(editor: LocalEditor, given: string | undefined) {
  const facts = await editor.describe();
  const version = given ?? facts.version ?? '';
  if (!EDITOR_VERSION.test(version))
    throw new UsageError(
      'The editor does not tell its version of VS Code. Its About box does: give that as --editor-version, such as 1.99.3.',
    );
  return { ...facts, version, installed: await editor.installed() };
}

async function eachOf(
  due: readonly ChosenBuild[],
  step: InstallProgress['step'],
  { onProgress }: InstallOptions,
  work: (choice: ChosenBuild) => Promise<unknown>,
): Promise<void> {
  for (const [index, choice] of due.entries()) {
    onProgress?.({ step, extension: toRow(choice), number: index + 1, total: due.length });
    const failure = await attempt(() => work(choice));
    if (failure instanceof Fault)
      throw new Fault(failure.about(`${choice.id} ${choice.build.version}`));
  }
}

function toRow(choice: ChosenBuild, done?: string): InstalledExtension {
  const { id, build, installed, neededBy } = choice;
  const { version, platform, sha256 } = build;
  const isPresent = installed === version;
  return {
    id: pluginId(splitExtensionId(id)),
    version,
    platform,
    sha256,
    replaces: isPresent ? undefined : installed,
    neededBy: neededBy && pluginId(splitExtensionId(neededBy)),
    outcome: isPresent
      ? 'present'
      : done === 'installed' || done === 'downloaded'
        ? done
        : 'chosen',
    ...(done === 'downloaded' && { file: savedNameOf(choice) }),
  };
}
