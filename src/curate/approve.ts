import { execFileSync } from 'node:child_process';
import { decide, needsApproval, type Decisions } from '../decide/decide.ts';
import { hashesOf, reviewStatusFinder } from '../decide/review.ts';
import { loadWhole } from '../load/load-registry.ts';
import { extensionsOf } from '../model/archives.ts';
import { toReleaseVersion } from '../model/extensions.ts';
import {
  extensionKey,
  parseReference,
  pluginId,
  pluginKey,
  releaseId,
  toDottedId,
} from '../model/ids.ts';
import {
  hasErrors,
  Problems,
  sortProblems,
  UsageError,
  wholeFile,
  type Problem,
} from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import type { Approval } from '../model/schemas/reviews.ts';
import { compareVersions } from '../model/versions.ts';
import { removeUnfinishedFiles, saveRecords } from '../refresh/lock-files.ts';
import { unsavedRecords } from '../refresh/review/differences.ts';
import { withStore } from '../cache/with-store.ts';
import { systemClock } from '../util/clock.ts';
import { groupBy, without } from '../util/collections.ts';
import { toTimestamp } from '../util/dates.ts';
import { withFolderLock } from '../util/folder-lock.ts';
import { ignoringErrors } from '../util/ignoring-errors.ts';
import type { RunOptions } from '../util/run-options.ts';
import { quote, quoteAddress } from '../util/text.ts';
import { ApprovalFiles } from './approval-files.ts';
import { findReleases } from './find-release.ts';
import { waitingIn, type WaitingRelease } from './review.ts';

export interface ApproveOptions extends RunOptions {
  /** Approves every release that the registry has and does not block. */
  readonly all?: boolean;
  /** Who approves. Default: git's `user.name`. The name and the note are published. */
  readonly by?: string;
  readonly note?: string;
}

export interface ApproveResult {
  /** Absent if an error kept anything from being written. `unchanged` means that the hashes were approved already. */
  readonly approved?: readonly {
    readonly id: string;
    readonly version: string;
    /** Relative to the registry. */
    readonly file: string;
    readonly outcome: 'written' | 'unchanged';
  }[];
  /** Other releases that waited for the same change, and now go out too. */
  readonly released: readonly WaitingRelease[];
  /** What still waits. */
  readonly waiting: readonly WaitingRelease[];
  readonly problems: readonly Problem[];
}

/** Records in `reviews/` that a person has approved these releases, each as `ID@VERSION`, by their hashes. */
export async function approve(
  path: string,
  targets: readonly string[],
  options: ApproveOptions = {},
): Promise<ApproveResult> {
  const { all = false, clock = systemClock } = options;
  if (all === targets.length > 0)
    throw new UsageError('Name the releases as ID@VERSION, or give --all.');
  const files = new ApprovalFiles(path);
  const by = options.by?.trim() ?? gitUser(path, options);
  if (!by) throw new UsageError("Say who approves with --by NAME, or set git's user.name.");
  const note = options.note?.trim();
  const signed = { by, at: toTimestamp(clock.now()), ...(note && { note }) };

  return withFolderLock(path, options, async () => {
    const registry = await loadWhole(path, { env: options.env });
    if (Array.isArray(registry)) return { released: [], waiting: [], problems: registry };
    const problems = new Problems();
    const decisions = decide(registry);
    const releases = choose(registry, decisions, targets, problems);
    const approvals = new Map(registry.approvals);
    const statusOf = reviewStatusFinder(registry, decisions.verdicts);
    // A new note on a release that is named would be lost if its earlier approval counted.
    const counts = (it: Approval) => all || !note || it.note === note;
    const due = new Set(
      releases.filter((it) => !isApproved(it, statusOf(it).approvals.filter(counts))),
    );
    for (const [key, same] of groupBy(due, pluginKey)) {
      const added = same.map((it) => {
        const ids = new Set(extensionsOf(it).map(({ id }) => id.toLowerCase()));
        const others = without([...ids], [extensionKey(it)]);
        return {
          version: it.version,
          ...signed,
          sha256: hashesOf(it),
          ...(others.length > 0 && { extensions: others }),
        };
      });
      approvals.set(key, [...(approvals.get(key) ?? []), ...added]);
      files.add(same[0], added, problems);
    }
    if (hasErrors(problems.list))
      return { released: [], waiting: [], problems: sortProblems(problems.list) };
    removeUnfinishedFiles(path);
    // The records are saved, so that an approved archive stays a baseline after its file is gone.
    const offline = { ...options, offline: true };
    saveRecords(
      path,
      await withStore(registry.refresh, offline, (it) => unsavedRecords(decisions, it)),
    );
    files.write();

    const after = decide({ ...registry, approvals, records: decisions.verdicts.records });
    for (const it of after.releases)
      if (it.state === 'waiting' && !needsApproval(it) && releases.includes(it.entry.release))
        problems.warning(wholeFile(it.release.file), {
          code: 'held-back',
          message: `${pluginId(it.release)} ${it.release.version} still waits, because only releases that wait need it.`,
          fix: `Approve one of those, which "pegboard review" lists. Or offer it by itself, with "pegboard add ${toDottedId(pluginId(it.release))}".`,
        });
    const waiting = waitingIn(after);
    const known = new Set([
      ...waiting.map((it) => `${it.id}/${it.version}`),
      ...releases.map(releaseId),
    ]);
    return {
      approved: releases.map((it) => ({
        id: pluginId(it),
        version: it.version,
        file: files.pathOf(it),
        outcome: due.has(it) ? 'written' : 'unchanged',
      })),
      released: waitingIn(decisions).filter(({ id, version }) => !known.has(`${id}/${version}`)),
      waiting,
      problems: sortProblems(problems.list),
    };
  });
}

/** The releases that the targets name, or with no targets all that are not blocked. */
function choose(
  registry: Registry,
  { releases }: Decisions,
  targets: readonly string[],
  problems: Problems,
): Release[] {
  const blocked = new Map(
    releases.filter((it) => it.state === 'blocked').map((it) => [releaseId(it.release), it.reason]),
  );
  const named = targets.map((text) => {
    const [release] = findReleases(registry, text);
    if (parseReference(toReleaseVersion(text))?.version !== undefined) return release;
    throw new UsageError(
      `${quote(text)} names no version. Write one, such as ${pluginId(release)}@${release.version}.`,
    );
  });
  const rest = registry.entries.map((it) => it.release).filter((it) => !blocked.has(releaseId(it)));
  const chosen = [...new Set(targets.length > 0 ? named : rest)].filter((release) => {
    const subject = `${pluginId(release)} ${release.version}`;
    const reason = blocked.get(releaseId(release));
    if (reason) {
      problems.warning(wholeFile(release.file), {
        code: reason === 'advisory' ? 'advisory' : 'held-back',
        message: `${subject} stays blocked${reason === 'advisory' ? ' by an advisory' : ''}, whoever approves it.`,
        fix:
          reason === 'advisory'
            ? `If the hit is false, list ${pluginId(release)} under "advisories.ignore".`
            : 'To publish it, lift the block.',
      });
    }
    const unlocked = release.archives.find(({ facts }) => !facts);
    if (!unlocked) return true;
    problems.add(targets.length > 0 ? 'error' : 'warning', wholeFile(release.file), {
      code: 'not-locked',
      message: `${subject} is not approved, because the hash of ${quoteAddress(unlocked.url)} is not known.`,
      fix: 'Run "pegboard refresh", and then approve it.',
    });
    return false;
  });
  return [...groupBy(chosen, pluginKey).values()].flatMap((same) =>
    same.sort((a, b) => compareVersions(a.version, b.version)),
  );
}

function isApproved(release: Release, own: readonly Approval[]): boolean {
  return (
    own.length > 0 &&
    without(
      hashesOf(release),
      own.flatMap(({ sha256 = [] }) => sha256),
    ).length === 0
  );
}

function gitUser(cwd: string, { env }: RunOptions): string | undefined {
  const options = {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    stdio: 'pipe',
  } as const;
  // This fails if there is no git, or no such setting.
  return ignoringErrors(() => execFileSync('git', ['config', 'user.name'], options).trim());
}
