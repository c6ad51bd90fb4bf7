import { join } from 'node:path';
import type { Decision } from '../decide/decide.ts';
import { rolloutIdOf, rolloutTimeOf, untilOf, type Update } from '../decide/rollout.ts';
import { pluginKey } from '../model/ids.ts';
import { rolloutPath } from '../model/lock.ts';
import type { Group, Registry } from '../model/registry.ts';
import { ROLLOUT_FORMAT, type RolloutRecord } from '../model/schemas/rollout.ts';
import { compareVersions, stabilityOf } from '../model/versions.ts';
import { getOrInsert, groupBy } from '../util/collections.ts';
import { toTimestamp } from '../util/dates.ts';
import { toSparseJson, writeOrDelete } from './lock-files.ts';
import type { Change } from './outcome.ts';

/** The rollout records as one refresh leaves them. */
export class Rollouts {
  readonly records: Map<string, RolloutRecord>;
  /** What has moved on, by plug-in key. */
  readonly changes = new Map<string, Change[]>();
  readonly #groups: readonly Group[];
  readonly #folder: string | undefined;

  /** Without a registry folder, nothing is written. */
  constructor({ groups, rollouts }: Registry, folder: string | undefined) {
    this.records = new Map(rollouts);
    this.#groups = groups;
    this.#folder = folder;
  }

  get isInUse(): boolean {
    return rolloutTimeOf(this.#groups) > 0;
  }

  /** Records that went stale while no group was ahead would take releases from everyone once one is. */
  deleteAll(): void {
    for (const id of [...this.records.keys()]) this.#save(id, undefined);
  }

  /** Records what everyone is offered. Given the time, it also starts each update's time, and ends it when it is up. */
  record(decisions: readonly Decision[], now?: number): void {
    for (const [id, own] of groupBy(decisions, (it) => rolloutIdOf(it.entry))) {
      const before = this.records.get(id);
      const released = new Set(before?.released);
      const updates = new Map(before?.updates.map((it) => [it.version, it]));
      const offered = new Set(
        own.filter((it) => it.evidence.update).map((it) => it.release.version),
      );
      for (const decision of own) {
        const {
          release: { version },
          reason,
          evidence: { update },
        } = decision;
        const started = updates.get(version);
        if (!reason && stabilityOf(version) !== 'channel' && !released.has(version)) {
          released.add(version);
          if (started) this.#note(decision, 'goes to everyone');
        }
        // The pilot cannot try what is blocked or pinned away, so its time starts again when it is back.
        if (reason && started?.since && !offered.has(version)) {
          updates.set(version, { ...started, since: undefined });
          this.#note(decision, 'is withheld from every group, so its time will start again');
        }
        if (!update || now === undefined) continue;
        const next = this.#advance(decision, update, now);
        if (next) updates.set(version, { version, ...next });
        else released.add(version);
      }
      if (released.size === 0) continue;
      const isOpen = (version: string) =>
        !released.has(version) && own.some((it) => it.release.version === version);
      this.#save(id, {
        formatVersion: ROLLOUT_FORMAT,
        released: [...released].sort(compareVersions),
        updates: [...updates.values()]
          .filter((it) => isOpen(it.version))
          .sort((a, b) => compareVersions(a.version, b.version)),
      });
    }
  }

  /** Where an update stands now, or nothing once it is due for everyone. */
  #advance(decision: Decision, update: Update, now: number) {
    const since = update.since ?? toTimestamp(now);
    const untilFor = (group?: Group) => untilOf({ ...update, since }, this.#groups, group) ?? '';
    const isDue = (group?: Group) => Date.parse(untilFor(group)) <= now;
    if (isDue()) {
      this.#note(decision, 'goes to everyone');
      return undefined;
    }
    const reached = this.#groups
      .filter((it) => isDue(it) && !update.groups.includes(it.name))
      .map((it) => it.name);
    if (reached.length > 0) this.#note(decision, `goes to ${reached.join(', ')}`);
    if (!update.since)
      this.#note(
        decision,
        `starts its time with ${update.groups.join(', ')}, which ends at ${untilFor()}`,
      );
    return { since, groups: [...update.groups, ...reached].sort() };
  }

  #note({ release }: Decision, text: string): void {
    getOrInsert(this.changes, pluginKey(release), () => []).push({
      kind: 'rollout',
      text: `${release.version} ${text}.`,
      review: [],
    });
  }

  #save(id: string, record: RolloutRecord | undefined): void {
    if (record) this.records.set(id, record);
    else this.records.delete(id);
    if (this.#folder !== undefined)
      writeOrDelete(join(this.#folder, rolloutPath(id)), record && toSparseJson(record));
  }
}
