import { pickBuild } from '../formats/pick-build.ts';
import { isBuiltIn } from '../model/extensions.ts';
import { attempt, Fault } from '../model/fault.ts';
import { pluginId, splitExtensionId } from '../model/ids.ts';
import { Problems, wholeFile, type Problem } from '../model/problem.ts';
import { compareVersions } from '../model/versions.ts';
import type { RunOptions } from '../util/run-options.ts';
import type { EditorTarget } from './choose.ts';
import { DeployedRegistry } from './deployed.ts';
import { LocalEditor } from './editor.ts';
import { readInventory, type Present } from './inventory.ts';

export interface AuditOptions extends RunOptions {
  /** The address of a deployed registry, or the folder that a build wrote. */
  readonly from: string;
  /** The command of an editor to ask. Default: `code`, unless there are files. */
  readonly editor?: string;
}

export interface AuditFinding {
  /** As it was given, or the editor's command. */
  readonly file: string;
  readonly line?: number;
  /** `publisher/name`. */
  readonly id: string;
  /** Null if the list names none. */
  readonly version: string | null;
  readonly status: 'blocked' | 'unknown' | 'outdated';
  /** What the registry offers in its place. */
  readonly latest?: string;
  /** Why it is blocked. */
  readonly reason?: string;
}

export interface AuditResult {
  /** Absent if the registry or the editor could not be asked. */
  readonly findings?: readonly AuditFinding[];
  /** How many extensions were looked at. */
  readonly checked: number;
  /** How many rows or files could not be read or judged. Any of them may hold a blocked extension. */
  readonly unread: number;
  readonly problems: readonly Problem[];
}

/** Which of the extensions in an editor, or in these lists, a registry blocks, lacks or has a newer release of. */
export async function audit(files: readonly string[], options: AuditOptions): Promise<AuditResult> {
  const problems = new Problems();
  const all: (Present & { target?: EditorTarget })[] = [];
  const findings = await attempt(async () => {
    for (const file of new Set(files))
      for (const it of await readInventory(file, problems)) all.push(it);
    const registry = await DeployedRegistry.open(options.from, options);
    const { editor: command = files.length === 0 ? 'code' : undefined } = options;
    if (command !== undefined) {
      const editor = new LocalEditor(command, options);
      const target = await editor.describe();
      for (const [id, version] of await editor.installed())
        all.push({ file: command, id, version, target });
    }
    return all.flatMap((it) => judge(it, registry, problems) ?? []);
  });
  if (!(findings instanceof Fault))
    return {
      findings,
      checked: all.length,
      unread: unreadIn(problems.list),
      problems: problems.list,
    };
  problems.error(wholeFile('.'), findings);
  return { checked: 0, unread: 0, problems: problems.list };
}

function unreadIn(problems: readonly Problem[]): number {
  const unread = problems.filter((it) => it.severity === 'error' || it.code === 'not-audited');
  return new Set(unread.map(({ file, line, column }) => `${file} ${line} ${column}`)).size;
}

function judge(
  { file, at, id, version, target = {} }: Present & { target?: Partial<EditorTarget> },
  registry: DeployedRegistry,
  problems: Problems,
): AuditFinding | undefined {
  const { builds = [] } = registry.extensions.get(id) ?? {};
  const own = builds.find((it) => it.version === version);
  const latest = pickBuild(builds, target)?.version;
  const finding = (status: AuditFinding['status'], reason?: string): AuditFinding => ({
    file,
    line: at?.line,
    id: pluginId(splitExtensionId(id)),
    version: version ?? null,
    status,
    latest,
    reason,
  });

  const block = registry.blockOf(id, version);
  if (block) return finding('blocked', block.reason);
  const isElsewhere = registry.isHostedElsewhere(id);
  if (isElsewhere && registry.blocksOn(id).length > 0)
    return finding('blocked', 'Other versions are blocked, so the allow lists deny all.');
  if (builds.length === 0 && !isElsewhere) return isBuiltIn(id) ? undefined : finding('unknown');
  if (version === undefined) {
    if (at && registry.blocksOn(id).length > 0)
      problems.warning(at, {
        code: 'not-audited',
        message: `Some versions of ${id} are blocked, and this list does not say which one is installed.`,
        fix: 'Make the list with "code --list-extensions --show-versions".',
      });
    return undefined;
  }
  if (isElsewhere) return undefined;
  if (own?.isHeldBack || (latest !== undefined && compareVersions(version, latest) < 0))
    return finding('outdated');
  // Newer than what is offered, so it came from elsewhere.
  return own ? undefined : finding('unknown');
}
