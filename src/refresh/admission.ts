import type { Reason } from '../decide/reasons.ts';
import {
  coolsUntil,
  Selection,
  type Candidate,
  type Objection,
  type SelectionRules,
} from '../decide/selection.ts';
import { isAmong } from '../model/platforms.ts';
import type { SourceConfig } from '../model/registry.ts';
import type { Lock, LockedRelease } from '../model/schemas/lock.ts';
import { isPreReleaseAtSource, newestFirst } from '../model/versions.ts';
import { toTimestamp } from '../util/dates.ts';
import { fetchBuilds, firstMetadata } from './builds.ts';
import type { Fetched } from './downloads.ts';
import { Refusals, type NewRelease } from './refusals.ts';
import type { Offer, OfferedBuild } from './sources/source.ts';
import type { Task, WalkSummary } from './task.ts';

/** For each cause that kept releases out: the newest such version, or for `platforms` that release's platforms. */
export type PassedOver = Map<Objection | 'platforms' | 'failure', string>;

/** The checks that a source's release must pass to be locked, with a tally of the releases that failed them. */
export class Admission {
  readonly selection: Selection;
  readonly refusals: Refusals;
  readonly passedOver: PassedOver = new Map();
  /** The versions that count towards `keep`. */
  readonly chosen = new Set<string>();
  /** The blocked versions that the source turned out to have, newest first. */
  readonly blocked: string[] = [];
  /** The releases that are not taken, with the reason that `outdated` shows. */
  readonly #skipped: { version: string; reason: Reason }[] = [];
  readonly #task: Task;
  readonly #sourceConfig: SourceConfig;

  constructor(
    task: Task,
    sourceConfig: SourceConfig,
    lock: Lock,
    blockOn: SelectionRules['blockOn'],
  ) {
    const { settings, registry } = task.run;
    this.#task = task;
    this.#sourceConfig = sourceConfig;
    this.selection = new Selection({ ...sourceConfig, targets: settings.targets, blockOn });
    this.refusals = new Refusals(registry, sourceConfig, lock);
  }

  wants(candidate: Candidate): boolean {
    const { version = '' } = candidate;
    const objection = this.selection.objectionTo(candidate);
    if (objection && !this.passedOver.has(objection)) this.passedOver.set(objection, version);
    if (objection === 'blocked') this.blocked.push(version);
    const isAskedFor =
      this.#sourceConfig.preReleases || !isPreReleaseAtSource(version, candidate.preRelease);
    if (objection && objection !== 'keep' && objection !== 'preReleases' && isAskedFor)
      this.#skipped.push({ version, reason: objection });
    return objection === undefined;
  }

  take(candidate: Candidate): void {
    this.selection.take(candidate);
    this.chosen.add(candidate.version ?? '');
  }

  /** Whether a new release is wanted and past its cooldown. `label` is its tag, if its version is not known. */
  isDue(candidate: Candidate, published: string | undefined, label = ''): boolean {
    if (!this.wants(candidate)) return false;
    const isPinned =
      candidate.version !== undefined && candidate.version === this.#sourceConfig.pinned;
    const until = isPinned ? undefined : this.coolsUntil(published);
    if (until === undefined) return true;
    const text = `${candidate.version ?? 'A release'} is waiting for its cooldown, until ${toTimestamp(until)}.`;
    this.#task.notes.push({ kind: 'waiting', text });
    const version = candidate.version ?? /\d+(\.\d+)+/.exec(label)?.[0];
    if (version !== undefined) this.#skipped.push({ version, reason: 'cooldown' });
    return false;
  }

  coolsUntil(published: string | undefined): number | undefined {
    const { settings, now } = this.#task.run;
    return coolsUntil(published, this.#sourceConfig.cooldown ?? settings.cooldown, now);
  }

  allowsPlatform(platform: string | undefined): boolean {
    return isAmong(this.#task.run.settings.platforms, platform);
  }

  passOverPlatforms(name = 'A release', builds: readonly { platform?: string }[]): void {
    const platforms = builds.map(({ platform }) => platform).join(', ');
    if (this.passedOver.has('platforms')) return;
    this.passedOver.set('platforms', platforms);
    const text = `${name} is passed over, because it is built only for ${platforms}.`;
    this.#task.notes.push({ kind: 'passed-over', text });
  }

  /** The newest release that is not taken. Fetches metadata, as a listing may not mark pre-releases or deletions. */
  async newestSkipped(offers: readonly Offer[]): Promise<WalkSummary['skipped']> {
    const refused = this.refusals.list.flatMap(({ versions }) =>
      versions.map((version) => ({ version, reason: 'policy' as const })),
    );
    const all = [...this.#skipped, ...refused].sort(newestFirst);
    for (const { version, reason } of all) {
      const offer = offers.find((it) => it.version === version);
      const builds = offer?.builds.filter((it) => this.allowsPlatform(it.platform)) ?? [];
      const metadata = offer?.builds.length
        ? await firstMetadata(builds)
        : { preRelease: false, absence: undefined };
      if (metadata && !metadata.absence && (this.#sourceConfig.preReleases || !metadata.preRelease))
        return { version, reason };
    }
    return undefined;
  }

  /** Whether the policy refuses a new release whatever its archives hold. */
  refusesUnread(version: string): boolean {
    const { refusals, selection } = this;
    const isNamed = version === selection.openPin || selection.openNames.has(version);
    return refusals.refuses({ version }) || (refusals.isExhausted && !isNamed);
  }

  /** Whether one build breaks a rule that a newer release broke. If so, the other builds need no download. */
  async refusesByOneBuild(version: string, builds: readonly OfferedBuild[]): Promise<boolean> {
    const { refusals } = this;
    const causes = refusals.list.map(({ violation }) => violation.message);
    if (causes.length === 0 || builds.length < 2) return false;
    const { archives } = await fetchBuilds(this.#task, builds.slice(0, 1));
    return (
      archives[0]?.extension.version === version &&
      refusals.refuses({ version, archives: this.#dated(archives) }, (it) =>
        causes.includes(it.message),
      )
    );
  }

  /** Those of a release's builds that the policy lets into the lock. What is locked already stays. */
  allowedOf(
    newRelease: NewRelease,
    fetched: readonly Fetched[],
    locked?: LockedRelease,
  ): readonly Fetched[] {
    const old = locked?.archives ?? [];
    const isNew = ({ extension }: Fetched) =>
      !old.some((it) => it.extension.platform === extension.platform);
    if (!fetched.some(isNew)) return fetched;
    const known = locked ? this.refusals.violationsOf({ ...newRelease, archives: old }) : [];
    const isRefused = this.refusals.refuses(
      { ...newRelease, archives: [...old, ...this.#dated(fetched.filter(isNew))] },
      ({ message }) => !known.some((it) => it.message === message),
    );
    return isRefused ? fetched.filter((it) => !isNew(it)) : fetched;
  }

  #dated(archives: readonly Fetched[]) {
    return archives.map((it) => this.#task.dated(it));
  }
}
