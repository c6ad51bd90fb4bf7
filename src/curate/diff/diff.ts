import { needsApproval, type Decision, type Decisions } from '../../decide/decide.ts';
import { examine } from '../../decide/review.ts';
import { GitRepository } from '../../git/repository.ts';
import { findCommit } from '../../git/revision.ts';
import { inspectArchive } from '../../inspect/pool.ts';
import { describeRelease, type Examined } from '../../inspect/report/describe.ts';
import type { Rollout, Withholding } from '../../model/catalog.ts';
import { attempt, Fault } from '../../model/fault.ts';
import { pluginId } from '../../model/ids.ts';
import { Problems, wholeFile, type Problem } from '../../model/problem.ts';
import type { ReleaseReview } from '../../model/review.ts';
import { isWebUrl } from '../../model/urls.ts';
import { compareVersions } from '../../model/versions.ts';
import { distinctBy, groupBy } from '../../util/collections.ts';
import type { RunOptions } from '../../util/run-options.ts';
import { compareText, quote, quoteAddress } from '../../util/text.ts';
import { compareAccess, type AccessChange } from './access.ts';
import {
  statesDeployedAt,
  statesInFolder,
  type DiffState,
  type RegistryStates,
  type ReleaseRow,
} from './states.ts';

export interface DiffOptions extends RunOptions {
  /** A commit, a day such as 2026-03-04, or the address of a deployed registry. */
  readonly since: string;
}

export interface ReleaseChange {
  /** `publisher/name`. */
  readonly id: string;
  /** For the block of something that the registry never had, its range or `*`. */
  readonly version: string;
  /** Equal to `to` if the release keeps its state but has other archives, or its rollout has changed. */
  readonly from: DiffState;
  readonly to: DiffState;
  /** Why editors are not offered it now. */
  readonly reason: Withholding | null;
  /** Set if this is only about the builds for these platforms. */
  readonly platforms?: readonly string[];
  /** For the reason `rollout`: where it stands. */
  readonly rollout?: Rollout;
  /** The groups that had it early, and lose it although it stays held back. */
  readonly formerGroups?: readonly string[];
  /** The names in its approvals, if editors can get it now. */
  readonly approvedBy?: readonly string[];
}

export interface RegistryDiff {
  /** By id, and then newest first. */
  readonly changes: readonly ReleaseChange[];
  /** What `allow` and the subsets of groups have gained and lost. Absent if nothing, or against a deployed registry. */
  readonly access?: readonly AccessChange[];
  /** Why each release that newly waits does so. */
  readonly waiting: readonly ReleaseReview[];
  /** What each plug-in can do that editors could not get before, by its newest release. */
  readonly added: readonly ReleaseReview[];
}

export interface DiffResult extends Partial<RegistryDiff> {
  /** After an error there is nothing else. */
  readonly problems: readonly Problem[];
}

/** What the registry as it is now changes for editors, against an earlier or a deployed one. */
export async function diff(path: string, options: DiffOptions): Promise<DiffResult> {
  const problems = new Problems();
  const before = await attempt(() => statesSince(path, options));
  if (before instanceof Fault) {
    problems.error(wholeFile('.'), before.about(quoteAddress(options.since)));
    return { problems: problems.list };
  }
  const after = await statesInFolder(path, { env: options.env });
  if (after.errors.length > 0) return { problems: after.errors };
  for (const { file, line, code, message } of before.errors.slice(0, 1))
    problems.warning(wholeFile('.'), {
      code,
      message: `The registry could not be built at ${quote(options.since)}, so this compares with what can be read of it. In ${file}:${line}: ${message}`,
      fix: 'To see what editors will notice, give --since the address of the deployed registry.',
    });
  return { ...(await compareStates(before, after)), problems: problems.list };
}

async function statesSince(path: string, options: DiffOptions): Promise<RegistryStates> {
  if (isWebUrl(options.since)) return statesDeployedAt(options.since, options);
  const repository = await GitRepository.open(path, options);
  return repository.withFolderAt((await findCommit(repository, options.since)).id, (folder) =>
    statesInFolder(folder, { env: options.env, copyOf: path }),
  );
}

const keyOf = ({ id, version, platforms }: ReleaseRow) =>
  `${id} ${version} ${platforms?.join() ?? ''}`.toLowerCase();
const isOffered = ({ state }: ReleaseRow) => state === 'published' || state === 'held-back';

function approversOf(row: ReleaseRow | undefined): Pick<ReleaseChange, 'approvedBy'> {
  const names = row && isOffered(row) ? row.decision?.release.approvals?.map((it) => it.by) : [];
  return names?.length ? { approvedBy: [...new Set(names)] } : {};
}

/** A deployed registry does not name such a release, so nothing tells whether it was there before. */
function isBlockedIndirectly({ state, decision }: ReleaseRow): boolean {
  const { cause, archive, copyOf } = decision?.evidence ?? { cause: true };
  return state === 'blocked' && (!cause || archive !== undefined || copyOf !== undefined);
}

/** @internal */
export async function compareStates(
  before: RegistryStates,
  after: RegistryStates,
): Promise<RegistryDiff> {
  const [was, is] = [before, after].map(({ rows }) => groupBy(rows, keyOf));
  const pairs = distinctBy([...after.rows, ...before.rows], keyOf)
    .flatMap((row) => {
      // A file that waits may have the version of a locked release, so a key may have two rows.
      const [old = [], now = []] = [was, is].map((rows) => rows?.get(keyOf(row)));
      const isSame = (a: ReleaseRow, b: ReleaseRow) =>
        a.state === b.state &&
        (!before.decisions || JSON.stringify(a.rollout) === JSON.stringify(b.rollout)) &&
        (!isOffered(a) || a.hashes.join() === b.hashes.join());
      const gone = old.filter((a) => !now.some((b) => isSame(a, b)));
      const come = now.filter(
        (b) =>
          !old.some((a) => isSame(a, b)) &&
          (old.length > 0 || before.decisions !== undefined || !isBlockedIndirectly(b)),
      );
      return Array.from({ length: Math.max(gone.length, come.length) }, (_, index) => ({
        row,
        from: gone[index],
        to: come[index],
      }));
    })
    .sort(
      (a, b) =>
        compareText(a.row.id.toLowerCase(), b.row.id.toLowerCase()) ||
        compareVersions(b.row.version, a.row.version),
    );

  const known = new Set(before.rows.filter(isOffered).map(({ id }) => id.toLowerCase()));
  const access = before.access && after.access ? compareAccess(before.access, after.access) : [];
  const arrived = pairs.flatMap(({ to }) => to ?? []);
  const describe = (rows: readonly ReleaseRow[]) =>
    describeDecided(
      rows.flatMap((it) => it.decision ?? []),
      after.decisions,
    );
  return {
    changes: pairs.map(({ row: { id, version, platforms }, from, to }) => ({
      id,
      version,
      from: from?.state ?? 'absent',
      to: to?.state ?? 'absent',
      reason: to?.reason ?? null,
      ...(platforms && { platforms }),
      ...(to?.rollout && { rollout: to.rollout }),
      ...(from?.rollout &&
        to?.state === from.state &&
        !to.rollout && { formerGroups: from.rollout.groups }),
      ...approversOf(to),
    })),
    ...(access.length > 0 && { access }),
    waiting: await describe(arrived.filter(({ decision }) => decision && needsApproval(decision))),
    added: await describe(
      distinctBy(
        arrived.filter((it) => isOffered(it) && !known.has(it.id.toLowerCase())),
        (it) => it.id,
      ),
    ),
  };
}

/** From the lock's facts. Without a review, the archives in the registry folder have not been read, so that is done now. */
export async function describeDecided(
  decided: readonly Decision[],
  decisions: Decisions | undefined,
): Promise<ReleaseReview[]> {
  const reviews: ReleaseReview[] = [];
  for (const { release, evidence } of decided) {
    const builds: Examined[] = [];
    for (const { facts, file } of release.archives) {
      if (!facts) continue;
      const inspection =
        facts.inspection ?? (file && (await inspectArchive(file.source)).inspection);
      builds.push(examine({ ...facts, inspection }, decisions?.verdicts));
    }
    reviews.push(
      describeRelease(
        { id: pluginId(release), version: release.version, ...evidence.review },
        builds,
      ),
    );
  }
  return reviews;
}
