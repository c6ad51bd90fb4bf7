// Which archives of one plug-in wait for an approval. Builds and refreshes both ask here.
import type { ArchiveFacts } from '../model/archives.ts';
import { buildFor } from '../model/platforms.ts';
import type { ReviewMode } from '../model/review.ts';
import type { Comparison } from '../model/schemas/inspection.ts';
import type { Approval } from '../model/schemas/reviews.ts';
import { compareVersions } from '../model/versions.ts';
import { groupBy } from '../util/collections.ts';
import { compare, isRisky } from '../inspect/compare.ts';

export interface Build {
  readonly facts: ArchiveFacts;
  /** An archive in the registry folder is compared at each load. A locked one was compared by refresh. */
  readonly isLocal: boolean;
}

export interface Verdict {
  readonly facts: ArchiveFacts;
  readonly waits: boolean;
  readonly isApproved: boolean;
  /** Absent for a first import, which waits only for an alarm. */
  readonly comparison?: Comparison;
}

/** The builds of a release wait together. One that came after the others were let through waits alone. */
export function waitTogether(verdicts: readonly Verdict[]): boolean {
  return (
    verdicts.some(({ waits, comparison }) => waits && !comparison?.isLate) &&
    !verdicts.some(({ isApproved }) => isApproved)
  );
}

const idOf = ({ extension }: ArchiveFacts) => extension.id.toLowerCase();
const versionOf = ({ extension }: ArchiveFacts) => extension.version;

/** It knows nothing of blocks, so that blocking a baseline changes no verdict. */
export class Verdicts {
  readonly #mode: ReviewMode;
  readonly #approved: ReadonlySet<string>;
  /** By hash. */
  readonly #verdicts = new Map<string, Verdict>();
  /** The archives that the review lets through, and which can therefore be a baseline. */
  readonly #passed = new Set<ArchiveFacts>();

  constructor(mode: ReviewMode, approvals: readonly Approval[], builds: readonly Build[]) {
    this.#mode = mode;
    this.#approved = new Set(approvals.flatMap(({ sha256 = [] }) => sha256));
    const local = new Set(builds.filter((it) => it.isLocal).map((it) => it.facts.sha256));
    const all = builds.map((it) => it.facts);
    for (const facts of all) if (this.#approved.has(facts.sha256)) this.#passed.add(facts);

    const started = new Set<string>();
    for (const release of inOrder(all)) {
      const isLowest = !started.has(idOf(release[0]));
      this.#judge(release, (facts) => {
        if (!local.has(facts.sha256)) return this.#revisit(facts);
        started.add(idOf(facts));
        return isLowest ? undefined : this.#compareAnew(facts, []);
      });
    }
  }

  of({ sha256 }: ArchiveFacts): Verdict | undefined {
    return this.#verdicts.get(sha256);
  }

  isPassed({ sha256 }: ArchiveFacts): boolean {
    const verdict = this.#verdicts.get(sha256);
    return verdict !== undefined && this.#passed.has(verdict.facts);
  }

  /** Judges archives that are about to be locked. Those that are blocked at this moment are no baseline. */
  add(archives: readonly ArchiveFacts[], isBlocked: (facts: ArchiveFacts) => boolean): void {
    for (const release of inOrder(archives)) {
      const passed = this.#passedOf(release[0]);
      const blocked = [...new Set(passed.filter(isBlocked).map(versionOf))];
      const isLate = passed.some((it) => versionOf(it) === versionOf(release[0])) || undefined;
      this.#judge(release, (facts) => {
        const comparison = this.#compareAnew(facts, blocked);
        return { ...comparison, blocked: isRisky(comparison) ? blocked : [], isLate };
      });
    }
  }

  #judge(
    release: readonly ArchiveFacts[],
    comparisonOf: (facts: ArchiveFacts) => Comparison | undefined,
  ) {
    const verdicts = release.map((facts): Verdict => {
      const comparison = comparisonOf(facts);
      const isApproved = this.#approved.has(facts.sha256);
      const hasCause =
        Boolean(facts.inspection?.alarms.length) ||
        (comparison !== undefined && isRisky(comparison));
      const waits = !isApproved && (this.#mode === 'all' || (this.#mode === 'changes' && hasCause));
      return { facts, comparison, isApproved, waits };
    });
    for (const verdict of verdicts) {
      this.#verdicts.set(verdict.facts.sha256, verdict);
      if (!verdict.waits && !waitTogether(verdicts)) this.#passed.add(verdict.facts);
    }
  }

  #passedOf(facts: ArchiveFacts, blocked: readonly string[] = []): ArchiveFacts[] {
    return [...this.#passed].filter(
      (it) => idOf(it) === idOf(facts) && !blocked.includes(versionOf(it)),
    );
  }

  #compareAnew(facts: ArchiveFacts, blocked: readonly string[]): Comparison {
    const passed = this.#passedOf(facts, blocked);
    const baseline = nearest(facts, passed, -1) ?? nearest(facts, passed, 1);
    if (baseline) return compare(facts, baseline);
    // With no release published, another still tells what the plug-in was before its own changes.
    const rest = [...this.#verdicts.values()]
      .map((it) => it.facts)
      .filter((it) => idOf(it) === idOf(facts));
    const other = nearest(facts, rest, -1) ?? nearest(facts, rest, 0) ?? nearest(facts, rest, 1);
    return compare(facts, other, other && this.of(other)?.comparison);
  }

  /** What refresh recorded holds, unless an approval has been given or taken back since. */
  #revisit(facts: ArchiveFacts): Comparison | undefined {
    const { comparison } = facts;
    if (!comparison) return undefined;
    const { baseline, blocked, isLate } = comparison;
    if (!isRisky(comparison)) {
      const recorded = this.#verdicts.get(baseline?.sha256 ?? '');
      const waitsNow = recorded && !this.#passed.has(recorded.facts);
      return waitsNow ? { ...this.#compareAnew(facts, blocked), isLate } : comparison;
    }
    const lower = nearest(facts, this.#passedOf(facts, blocked), -1);
    const isNearer =
      lower &&
      (!baseline ||
        compareVersions(versionOf(lower), baseline.version) > 0 ||
        compareVersions(baseline.version, versionOf(facts)) >= 0);
    return isNearer ? { ...compare(facts, lower), blocked, isLate } : comparison;
  }
}

/** The builds of each version of each extension, from the lowest. */
function inOrder(archives: readonly ArchiveFacts[]): [ArchiveFacts, ...ArchiveFacts[]][] {
  const distinct = new Map(archives.map((it) => [it.sha256, it])).values();
  return [...groupBy(distinct, (it) => `${idOf(it)} ${versionOf(it)}`).values()].sort(([a], [b]) =>
    compareVersions(versionOf(a), versionOf(b)),
  );
}

/** The nearest lower (-1), equal (0) or higher (1) version. One that the same editors would install is preferred. */
export function nearest(
  facts: ArchiveFacts,
  others: readonly ArchiveFacts[],
  side: -1 | 0 | 1,
): ArchiveFacts | undefined {
  const candidates = others
    .filter((it) => Math.sign(compareVersions(versionOf(it), versionOf(facts))) === side)
    .sort((a, b) => side * compareVersions(versionOf(a), versionOf(b)));
  const fitting = [...groupBy(candidates, versionOf).values()].map((builds) =>
    buildFor(facts.extension.platform, builds, (it) => it.extension.platform),
  );
  return fitting.find(Boolean) ?? candidates[0];
}
