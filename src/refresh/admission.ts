import { isAmong } from '../model/platforms.ts';
import type { SourceConfig } from '../model/registry.ts';
import type { Lock, LockedRelease } from '../model/schemas/lock.ts';
import { toTimestamp } from '../util/dates.ts';
import { fetchBuilds } from './builds.ts';
import type { Fetched } from './downloads.ts';
import { Refusals, type NewRelease } from './refusals.ts';
import { coolsUntil, Selection, type Candidate, type Objection } from '../decide/selection.ts';
import type { OfferedBuild } from './sources/source.ts';
import type { Task } from './task.ts';

/** Why releases were not taken. Each reason has its newest version, or for `platforms` that one's builds. */
export type PassedOver = Map<Objection | 'platforms' | 'failure', string>;

/** All that a source's release must pass to be locked, and what did not pass. */
export class Admission {
  readonly selection: Selection;
  readonly refusals: Refusals;
  readonly passedOver: PassedOver = new Map();
  /** The versions that count towards `keep`. */
  readonly chosen = new Set<string>();
  /** The blocked versions that the source turned out to have, newest first. */
  readonly blocked: string[] = [];
  readonly #task: Task;
  readonly #sourceConfig: SourceConfig;

  constructor(task: Task, sourceConfig: SourceConfig, lock: Lock) {
    const { settings, registry } = task.run;
    this.#task = task;
    this.#sourceConfig = sourceConfig;
    this.selection = new Selection({
      ...sourceConfig,
      targets: settings.targets,
      isBlocked: (it) => task.isBlocked(it),
    });
    this.refusals = new Refusals(registry, sourceConfig, lock);
  }

  wants(candidate: Candidate): boolean {
    const { version = '' } = candidate;
    const objection = this.selection.objectionTo(candidate);
    if (objection && !this.passedOver.has(objection)) this.passedOver.set(objection, version);
    if (objection === 'block') this.blocked.push(version);
    return objection === undefined;
  }

  take(candidate: Candidate): void {
    this.selection.take(candidate);
    this.chosen.add(candidate.version ?? '');
  }

  /** Whether a new release is wanted and old enough. One that only has to wait is noted. */
  isDue(candidate: Candidate, published: string | undefined): boolean {
    if (!this.wants(candidate)) return false;
    const isPinned =
      candidate.version !== undefined && candidate.version === this.#sourceConfig.pinned;
    const until = isPinned ? undefined : this.coolsUntil(published);
    if (until === undefined) return true;
    const text = `${candidate.version ?? 'A release'} is waiting for its cooldown, until ${toTimestamp(until)}.`;
    this.#task.notes.push({ kind: 'waiting', text });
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

  /** Whether the policy refuses a new release whatever its archives hold. */
  refusesUnread(version: string): boolean {
    const { refusals, selection } = this;
    const isNamed = version === selection.openPin || selection.openNames.has(version);
    return refusals.refuses({ version }) || (refusals.isExhausted && !isNamed);
  }

  /** What was wrong with a newer release is likely wrong with this one, and one download shows that. */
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
