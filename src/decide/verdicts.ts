// Which archives wait for an approval. A verdict follows from the records and the approvals, and from nothing else.
import {
  alarmKey,
  compare,
  FULL_RULES,
  isFirstImport,
  isRisky,
  nearestBuild,
  type Traits,
} from '../inspect/compare.ts';
import type { ReviewMode } from '../model/review.ts';

import type { Alarm, Comparison } from '../model/schemas/inspection.ts';
import type { ReviewRecord } from '../model/schemas/review-record.ts';
import { compareVersions } from '../model/versions.ts';
import { distinctBy, groupBy } from '../util/collections.ts';
import type { ApprovalFinder } from './approvals.ts';

export interface Verdict {
  readonly record: ReviewRecord;
  readonly waits: boolean;
  /** What the archive gains over its baseline, given today's approvals. Absent for a first import. */
  readonly comparison?: Comparison;
  /** The alarms that no approval of a lower release covers. */
  readonly alarms: readonly Alarm[];
  /** Another build of the same version, if the archive waits only because that build does. */
  readonly sibling?: ReviewRecord;
}

/**
 * Neither an approval nor a new record makes an archive wait that did not. Blocks play no part: a record says
 * which releases were blocked when it was made.
 */
export class Verdicts {
  readonly approvalsOf: ApprovalFinder;
  readonly mode: ReviewMode;

  readonly #byHash = new Map<string, ReviewRecord>();
  readonly #byId = new Map<string, ReviewRecord[]>();
  readonly #verdicts = new Map<ReviewRecord, Verdict>();

  /** Of two records with one hash, the first counts. */
  constructor(mode: ReviewMode, approvalsOf: ApprovalFinder, records: readonly ReviewRecord[]) {
    this.mode = mode;
    this.approvalsOf = approvalsOf;
    this.add(records);
  }

  add(records: readonly ReviewRecord[]): void {
    const added = distinctBy(records, (it) => it.sha256).filter(
      (it) => !this.#byHash.has(it.sha256),
    );
    for (const record of added) this.#byHash.set(record.sha256, record);
    for (const [id, same] of groupBy(added, (it) => it.id))
      this.#byId.set(id, [...this.recordsOf(id), ...same]);
    // Judging the lowest version first keeps a long chain of baselines from recursing deeply.
    for (const record of added.sort((a, b) => compareVersions(a.version, b.version)))
      this.of(record.sha256);
  }

  /** A copy with only these extensions' records. Adding to the copy leaves the original unchanged. */
  copyFor(ids: Iterable<string>, isKept: (record: ReviewRecord) => boolean = () => true): Verdicts {
    return new Verdicts(
      this.mode,
      this.approvalsOf,
      [...new Set(ids)].flatMap((id) => this.recordsOf(id).filter(isKept)),
    );
  }

  get records(): ReviewRecord[] {
    return [...this.#byHash.values()];
  }

  recordsOf(id: string): readonly ReviewRecord[] {
    return this.#byId.get(id) ?? [];
  }

  isApproved(build: Pick<Traits, 'id' | 'sha256'>): boolean {
    return this.approvalsOf(build).length > 0;
  }

  passes({ sha256 }: ReviewRecord): boolean {
    return this.of(sha256)?.waits === false;
  }

  /** The verdict on an archive. Undefined if the archive has no record. */
  of(sha256: string): Verdict | undefined {
    const record = this.#byHash.get(sha256);
    if (record && !this.#verdicts.has(record)) {
      // A provisional verdict ends cycles: two archives that gained nothing may be each other's baselines.
      this.#verdicts.set(record, { record, alarms: [], waits: false });
      this.#verdicts.set(record, this.#judge(record));
    }
    return record && this.#verdicts.get(record);
  }

  #judge(record: ReviewRecord): Verdict {
    const found = { record, comparison: this.#gainsOf(record), alarms: this.#newAlarmsOf(record) };
    if (this.mode === 'none' || this.isApproved(record)) return { ...found, waits: false };
    if (this.mode === 'all' || found.alarms.length > 0 || this.#holds(found.comparison))
      return { ...found, waits: true };
    const sibling = record.waitsWith
      .flatMap((it) => this.#byHash.get(it) ?? [])
      .find(
        (it) =>
          !this.isApproved(it) &&
          (this.#newAlarmsOf(it).length > 0 || this.#holds(this.#gainsOf(it))),
      );
    return { ...found, sibling, waits: sibling !== undefined };
  }

  #holds(gains: Comparison | undefined): boolean {
    return (
      gains !== undefined && (isRisky(gains) || (this.mode === 'strict' && gains.isFirst === true))
    );
  }

  /** The approved builds of an archive's extension, apart from those that were blocked when it came. */
  #approvedFor({ id, comparison }: ReviewRecord): ReviewRecord[] {
    return this.recordsOf(id).filter(
      (it) => this.isApproved(it) && !comparison?.blocked.includes(it.version),
    );
  }

  #newAlarmsOf(record: ReviewRecord): Alarm[] {
    // Older rules kept only the start of each alarm's evidence, so two alarms may merely look the same.
    if (record.alarms.length === 0 || record.rules < FULL_RULES) return record.alarms;

    const lower = this.#approvedFor(record).filter((it) => isBelow(it.version, record.version));
    const covered = new Set(lower.flatMap((it) => it.alarms.map(alarmKey)));
    return record.alarms.filter((it) => !covered.has(alarmKey(it)));
  }

  /** What an archive gains today. If 1.1 and 1.2 were both compared with 1.0, approving 1.1 makes it 1.2's baseline. */
  #gainsOf(record: ReviewRecord): Comparison | undefined {
    const gains = record.comparison && this.#withInherited(record, record.comparison);
    if (!gains || !this.#holds(gains) || this.isApproved(record)) return gains;
    const since = gains.baseline?.version;
    const floor = since !== undefined && isBelow(since, record.version) ? since : undefined;
    const approved = this.#approvedFor(record);
    const against = (others: readonly ReviewRecord[], side: -1 | 1) =>
      [...groupBy(others, (it) => it.version).values()]
        .sort(([a], [b]) => compareVersions(b.version, a.version))
        .map((builds) => compare(record, nearestBuild(record, builds, side)))
        // An approval of what older rules read vouches for nothing that they could not see.
        .map((it) =>
          it.isPartial
            ? { ...it, powers: gains.powers, commands: gains.commands, libraries: gains.libraries }
            : it,
        );
    const lower = against(
      approved.filter(
        ({ version }) => isBelow(version, record.version) && (!floor || isBelow(floor, version)),
      ),
      -1,
    );
    // The releases of a first import come together, so an approval of the newest is also one of its like below.
    const higher = isFirstImport(gains)
      ? against(
          approved.filter((it) => isBelow(record.version, it.version)),
          1,
        )
      : [];
    const best = [...lower, ...higher].find((it) => !isRisky(it)) ?? lower[0];
    return best ? { ...best, hosts: gains.hosts, noted: gains.noted } : gains;
  }

  /** Adds the gains of baselines that no longer pass, as after their approval was deleted. */
  #withInherited(record: ReviewRecord, recorded: Comparison): Comparison {
    let gains = recorded;
    for (const visited = new Set([record]); !this.#holds(gains) && gains.baseline;) {
      const baseline = this.#byHash.get(gains.baseline.sha256);
      if (recorded.blocked.includes(gains.baseline.version))
        return { ...compare(record, undefined), isFirst: this.mode === 'strict' || undefined };
      if (!baseline?.comparison || visited.has(baseline) || this.passes(baseline)) break;
      visited.add(baseline);
      gains = compare(record, baseline, baseline.comparison);
    }
    return gains;
  }
}

const isBelow = (a: string, b: string) => compareVersions(a, b) < 0;
