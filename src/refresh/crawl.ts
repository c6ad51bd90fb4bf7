import pLimit from 'p-limit';
import { blockOn } from '../decide/blocks.ts';
import type { NeededExtension } from '../decide/needs.ts';
import { nameOf } from '../load/locks.ts';
import { extensionsOf } from '../model/archives.ts';
import {
  pluginKey,
  refersTo,
  splitExtensionId,
  type Reference,
  type PluginName,
} from '../model/ids.ts';
import { archivesIn, emptyLock, lockPath } from '../model/lock.ts';
import { sortProblems, wholeFile, type Location } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Lock, LockedArchive } from '../model/schemas/lock.ts';
import type { ReviewRecord } from '../model/schemas/review-record.ts';
import { needsLogin } from '../resolve/checks/logins.ts';
import { lookalikesOf } from '../resolve/checks/lookalikes.ts';
import { distinctBy, without } from '../util/collections.ts';
import { compareText } from '../util/text.ts';
import { blockedNeed, keyOfExtension, Needs } from './dependencies.ts';
import {
  isCurated,
  isInShard,
  listPlugins,
  withoutInputs,
  type PluginInputs,
} from './inventory.ts';
import { serializeLock } from './lock-files.ts';
import type { Outcome, Progress, Shard } from './outcome.ts';
import { refreshPlugin, withReleases } from './plugin.ts';
import { describeChanges } from './report/changes.ts';
import { reviewLock } from './review/record.ts';
import { Task, type Run } from './task.ts';

export interface CrawlOptions {
  readonly only: readonly Reference[];
  readonly shard?: Shard;
  readonly onProgress?: (progress: Progress) => void;
  /** Writes a plug-in's advisory hits and review records, and then its lock. */
  readonly save: (lock: Lock, records: readonly ReviewRecord[]) => void;
  /** Whether an archive must stay unlocked, because an advisory names it and only the first shard stores hits. */
  readonly mustWait: (archive: LockedArchive, plugin: PluginName) => boolean;
  readonly redact: (text: string) => string;
}

/** Bounds memory, and the work that a killed run loses. Requests to each host have their own limit. */
const PLUGINS_AT_ONCE = 32;

/** Refreshes the listed plug-ins, then what they turn out to need, until nothing new turns up. */
export class Crawl {
  /** By plug-in key. */
  readonly tasks = new Map<string, Task>();
  /** The review records that this run has made. */
  readonly records: ReviewRecord[] = [];
  readonly #run: Run;
  readonly #registry: Registry;
  readonly #options: CrawlOptions;
  readonly #inputs: Map<string, PluginInputs>;
  readonly #locks: Map<string, Lock>;
  readonly #needs: Needs;
  readonly #causes = new Map<string, NeededExtension | undefined>();
  readonly #lookalikeOf: ReturnType<typeof lookalikesOf>;
  #total = 0;

  constructor(run: Run, options: CrawlOptions) {
    const { registry } = run;
    this.#run = run;
    this.#registry = registry;
    this.#options = options;
    this.#inputs = listPlugins(registry);
    this.#locks = new Map(registry.locks);
    this.#needs = new Needs(this.#inputs, this.#locks, registry);
    const releases = registry.entries.map((it) => it.release);
    this.#lookalikeOf = lookalikesOf(distinctBy(releases, pluginKey));
  }

  /** The registry's locks, with this run's changes so far. */
  get locks(): ReadonlyMap<string, Lock> {
    return this.#locks;
  }

  async run(): Promise<void> {
    const { only, shard } = this.#options;
    const selected = [...this.#inputs]
      .filter(([, { plugin }]) => only.length === 0 || only.some((it) => refersTo(it, plugin)))
      .map(([key]) => key)
      .filter((key) => !shard || isInShard(key, shard));
    const wanted = this.#needs.wanted();
    const isInUse = (key: string) => this.#isCurated(key) || wanted.has(key);
    await this.#refreshAll(selected.filter(isInUse), wanted);

    // Only a run that sees every lock can tell what is missing, so shards leave that to --missing.
    if (!shard && this.#run.scope !== 'images')
      await this.#followNeeds(only.length > 0 ? selected : undefined);
    await this.#refreshAll(
      selected.filter((key) => !this.tasks.has(key)),
      this.#needs.wanted(),
    );
  }

  async #followNeeds(roots: readonly string[] | undefined): Promise<void> {
    for (;;) {
      const wanted = this.#needs.wanted(roots);
      const supplied = this.#needs.supplied();
      const isDue = (key: string) =>
        !this.tasks.has(key) && !supplied.has(key) && !(roots && this.#locks.has(key));
      const due = [...wanted.keys()].filter(isDue);
      if (due.length === 0) return;
      await this.#refreshAll(due, wanted);
    }
  }

  /** Refreshes these plug-ins. After a system error, such as a full disk, those under way finish and no more start. */
  async #refreshAll(
    keys: readonly string[],
    wanted: ReadonlyMap<string, NeededExtension>,
  ): Promise<void> {
    const errors: unknown[] = [];
    this.#total += keys.length;
    await pLimit(PLUGINS_AT_ONCE).map(keys, async (key) => {
      if (errors.length === 0)
        await this.#refreshOne(key, wanted.get(key)).catch((error: unknown) => errors.push(error));
    });
    if (errors.length > 0) throw errors[0];
  }

  async #refreshOne(key: string, need: NeededExtension | undefined): Promise<void> {
    const inputs = this.#inputs.get(key) ?? withoutInputs(splitExtensionId(need?.id ?? ''));
    const before = this.#locks.get(key);
    const isDependency =
      need && !inputs.sourceConfig && (!this.#isCurated(key) || before?.source !== undefined);
    const at = isDependency && !before ? this.#placeOf(need) : undefined;
    const isBlocked = blockOn(this.#registry, [inputs.plugin])?.reason === 'blocked';
    const cause = isDependency && !isBlocked ? { ...need, at } : undefined;
    const { task, lock: next } = await refreshPlugin(this.#run, inputs, before, cause);
    const { lock, records } = await reviewLock(
      task,
      inputs,
      before,
      this.#storable(task, before, next),
    );
    const lookalike = !before && lock.releases.length > 0 && this.#lookalikeOf(nameOf(lock));
    const inLock = wholeFile(lockPath(inputs.plugin));
    if (lookalike) task.problems.warning(inputs.sourceConfig?.at ?? at ?? inLock, lookalike);
    if (isDependency && isBlocked)
      task.problems.warning(at ?? this.#placeOf(need), blockedNeed(need));
    const behindLogin = archivesIn(lock).find((it) => it.needsLogin);
    if (behindLogin && !this.#registry.settings.mirror) {
      const place = inputs.sourceConfig?.at ?? inputs.references[0]?.archives[0]?.at;
      task.problems.warning(place ?? inLock, needsLogin(task.id, behindLogin.url));
    }
    this.records.push(...records);
    this.tasks.set(key, task);
    this.#causes.set(key, cause);
    this.replace(key, lock, records);
    this.#options.onProgress?.({
      done: this.tasks.size,
      total: this.#total,
      outcome: this.outcomeOf(task),
    });
  }

  /** The lock without what must not be written: a token, or a release whose advisory is not stored. */
  #storable(task: Task, before: Lock | undefined, next: Lock): Lock {
    const { redact, mustWait } = this.#options;
    const text = serializeLock(next) ?? '';
    if (redact(text) !== text) {
      task.problems.error(wholeFile(lockPath(task.plugin)), {
        code: 'source-failed',
        message: `${task.id}: Its source repeats a token in its answer, so nothing of that is locked.`,
        fix: 'Tell whoever runs the source, and replace the token.',
      });
      return before ?? emptyLock(task.plugin);
    }
    const known = new Set(archivesIn(before).map((it) => it.sha256));
    const advised = archivesIn(next).filter(
      (it) => !known.has(it.sha256) && mustWait(it, task.plugin),
    );
    for (const version of new Set(advised.map((it) => it.extension.version)))
      task.notes.push({
        kind: 'passed-over',
        text: `${version} is not locked, because an advisory names it.`,
      });
    const releases = next.releases
      .map((it) => ({ ...it, archives: without(it.archives, advised) }))
      .filter((it) => it.archives.length > 0);
    return {
      ...next,
      ...withReleases(next, releases),
      archives: next.archives.filter((it) => !advised.includes(it)),
    };
  }

  /** Replaces a plug-in's lock, and saves it if it changed or has new review records. */
  replace(key: string, lock: Lock, records: readonly ReviewRecord[] = []): void {
    const text = serializeLock(lock);
    if (text !== serializeLock(this.#locks.get(key)) || records.length > 0)
      this.#options.save(lock, records);
    if (text === undefined) this.#locks.delete(key);
    else this.#locks.set(key, lock);
  }

  /** One plug-in's outcome so far. `waiting` is empty, because that is known only once all plug-ins are done. */
  outcomeOf(task: Task): Outcome {
    const { redact } = this.#options;
    const key = pluginKey(task.plugin);
    const original = this.#registry.locks.get(key);
    const lock = this.#locks.get(key) ?? emptyLock(task.plugin);
    return {
      id: lock.id,
      isChanged: serializeLock(lock) !== serializeLock(original),
      changes: describeChanges(original, lock, this.#causes.get(key)),
      notes: task.notes
        .map((it) => ({ ...it, text: redact(it.text) }))
        .sort((a, b) => compareText(a.text, b.text)),
      waiting: [],
      problems: sortProblems(task.problems.list).map((it) => ({
        ...it,
        message: redact(it.message),
        fix: redact(it.fix),
      })),
    };
  }

  #isCurated(key: string): boolean {
    return isCurated(this.#inputs.get(key));
  }

  /** Where the curator lists the extension that has this need. */
  #placeOf({ by }: NeededExtension): Location {
    const key = keyOfExtension(by.id);
    const hasIt = (lock: Lock) => archivesIn(lock).some((it) => it.extension === by);
    const [owner = key] = [...this.#locks].find(([, lock]) => hasIt(lock)) ?? [];
    const { sourceConfig, references } = this.#inputs.get(owner) ?? {};
    const entry = this.#registry.entries.find(({ release }) => extensionsOf(release).includes(by));
    return (
      sourceConfig?.at ??
      entry?.idAt ??
      references?.[0]?.archives[0]?.at ??
      wholeFile(`lock/${owner}.json`)
    );
  }
}
