import pLimit from 'p-limit';
import { nameOf } from '../load/locks.ts';
import { extensionsOf } from '../model/archives.ts';
import { anyCovers } from '../model/blocks.ts';
import { pluginId, pluginKey, refersTo, splitExtensionId, type Reference } from '../model/ids.ts';
import { archivesIn, lockPath } from '../model/lock.ts';
import { sortProblems, wholeFile, type Location } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Lock } from '../model/schemas/lock.ts';
import { distinctBy } from '../util/collections.ts';
import { compareText } from '../util/text.ts';
import { needsLogin } from '../resolve/checks/logins.ts';
import { lookalikesOf } from '../resolve/checks/lookalikes.ts';
import type { NeededExtension } from '../decide/needs.ts';
import { dependenciesOnlyOf } from '../resolve/unused-locks.ts';
import { blockedNeed, keyOfExtension, Needs } from './dependencies.ts';
import { serializeLock } from './lock-files.ts';
import type { Outcome, Progress, Shard } from './outcome.ts';
import { isInShard, listPlugins, withoutInputs, type PluginInputs } from './inventory.ts';
import { refreshPlugin, withReleases } from './plugin.ts';
import { describeChanges } from './report/changes.ts';
import { recordReview } from './review/record.ts';
import { describeWaiting } from './review/waiting.ts';
import { Task, type Run } from './task.ts';

export interface CrawlOptions {
  readonly only: readonly Reference[];
  readonly shard?: Shard;
  readonly onProgress?: (progress: Progress) => void;
  /** Makes a lock lasting. `text` is absent if the lock is to go. */
  readonly save: (inputs: PluginInputs, text: string | undefined) => Promise<void>;
  readonly redact: (text: string) => string;
}

/** Hosts have limits of their own. This one bounds memory, and what a killed run loses. */
const PLUGINS_AT_ONCE = 32;

/** Refreshes the listed plug-ins, then what they turn out to need, until nothing new turns up. */
export class Crawl {
  readonly #run: Run;
  readonly #registry: Registry;
  readonly #options: CrawlOptions;
  readonly #inputs: Map<string, PluginInputs>;
  readonly #locks: Map<string, Lock>;
  readonly #needs: Needs;
  readonly #outcomes = new Map<string, Outcome>();
  readonly #lookalikeOf: ReturnType<typeof lookalikesOf>;
  #total = 0;

  constructor(run: Run, registry: Registry, options: CrawlOptions) {
    this.#run = run;
    this.#registry = registry;
    this.#options = options;
    this.#inputs = listPlugins(registry);
    this.#locks = new Map(registry.locks);
    this.#needs = new Needs(this.#inputs, this.#locks, registry);
    this.#lookalikeOf = lookalikesOf(
      distinctBy(
        registry.entries.map((it) => it.release),
        pluginKey,
      ),
    );
  }

  /** As they stand. */
  get locks(): ReadonlyMap<string, Lock> {
    return this.#locks;
  }

  async run(): Promise<Outcome[]> {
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
    const stillWanted = this.#needs.wanted();
    await this.#refreshAll(
      selected.filter((key) => !this.#outcomes.has(key)),
      stillWanted,
    );
    const orphans = this.#neededOnlyByBlocked().filter((key) => !shard || isInShard(key, shard));
    await this.#dropUnneeded([...(this.#run.prune ? selected : []), ...orphans], stillWanted);
    return [...this.#outcomes].sort(([a], [b]) => compareText(a, b)).map(([, outcome]) => outcome);
  }

  async #followNeeds(roots: readonly string[] | undefined): Promise<void> {
    for (;;) {
      const wanted = this.#needs.wanted(roots);
      const supplied = this.#needs.supplied();
      const isDue = (key: string) =>
        !this.#outcomes.has(key) && !supplied.has(key) && !(roots && this.#locks.has(key));
      const due = [...wanted.keys()].filter(isDue);
      if (due.length === 0) return;
      await this.#refreshAll(due, wanted);
    }
  }

  /** A run that the machine fails lets the plug-ins under way finish, and starts no more. */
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
    const isBlocked = anyCovers(this.#registry.blocks, inputs.plugin);
    const reason = isDependency && !isBlocked ? { ...need, at } : undefined;
    const { task, lock: next } = await refreshPlugin(this.#run, inputs, before, reason);
    const lock = await recordReview(task, inputs, before, next);
    const lookalike = !before && lock.releases.length > 0 && this.#lookalikeOf(nameOf(lock));
    if (lookalike)
      task.problems.warning(
        inputs.sourceConfig?.at ?? at ?? wholeFile(lockPath(inputs.plugin)),
        lookalike,
      );
    if (isDependency && isBlocked)
      task.problems.warning(at ?? this.#placeOf(need), blockedNeed(need));
    const hidden = archivesIn(lock).find((it) => it.needsLogin);
    if (hidden && !this.#registry.settings.mirror) {
      const place = inputs.sourceConfig?.at ?? inputs.references[0]?.archives[0]?.at;
      task.problems.warning(
        place ?? wholeFile(lockPath(inputs.plugin)),
        needsLogin(task.id, hidden.url),
      );
    }
    const outcome = await this.#finish(inputs, task, lock, reason);
    this.#options.onProgress?.({ done: this.#outcomes.size, total: this.#total, outcome });
  }

  /** They leave the lock with the blocked releases, or nothing would be left to say why they are withheld. */
  #neededOnlyByBlocked(): string[] {
    const { only } = this.#options;
    const blocked = this.#registry.entries
      .map(({ release }) => release)
      .filter((it) => anyCovers(this.#registry.blocks, it, it.version))
      .filter((it) => only.length === 0 || only.some((reference) => refersTo(reference, it)));
    return dependenciesOnlyOf(new Set(blocked), this.#registry).map(pluginKey);
  }

  async #dropUnneeded(
    keys: readonly string[],
    wanted: ReadonlyMap<string, NeededExtension>,
  ): Promise<void> {
    for (const key of keys) {
      const [inputs, lock] = [this.#inputs.get(key), this.#locks.get(key)];
      if (!inputs || !lock?.source || inputs.sourceConfig || wanted.has(key)) continue;
      const task = new Task(this.#run, inputs.plugin);
      await this.#finish(inputs, task, { ...lock, ...withReleases(lock, []) });
    }
  }

  async #finish(
    inputs: PluginInputs,
    task: Task,
    lock: Lock,
    reason?: NeededExtension,
  ): Promise<Outcome> {
    const { save, redact } = this.#options;
    const key = pluginKey(inputs.plugin);
    const original = this.#registry.locks.get(key);
    const text = serializeLock(lock);
    if (text !== undefined && redact(text) !== text) {
      task.problems.error(wholeFile(lockPath(inputs.plugin)), {
        code: 'source-failed',
        message: `${task.id}: Its source repeats a token in its answer, so nothing of that is locked.`,
        fix: 'Tell whoever runs the source, and replace the token.',
      });
      return this.#finish(
        inputs,
        task,
        original ?? { ...lock, releases: [], archives: [], definitions: [], icons: [], images: [] },
      );
    }
    const waiting = await describeWaiting(task, inputs, original, lock);
    if (text !== serializeLock(this.#locks.get(key))) await save(inputs, text);
    if (text === undefined) this.#locks.delete(key);
    else this.#locks.set(key, lock);

    const outcome = {
      id: text === undefined ? pluginId(inputs.plugin) : lock.id,
      isChanged: text !== serializeLock(original),
      changes: describeChanges(original, lock, reason),
      notes: task.notes
        .map((it) => ({ ...it, text: redact(it.text) }))
        .sort((a, b) => compareText(a.text, b.text)),
      waiting,
      problems: sortProblems(task.problems.list).map((it) => ({
        ...it,
        message: redact(it.message),
        fix: redact(it.fix),
      })),
    };
    this.#outcomes.set(key, outcome);
    return outcome;
  }

  #isCurated(key: string): boolean {
    const inputs = this.#inputs.get(key);
    return inputs?.sourceConfig !== undefined || Boolean(inputs?.written.size);
  }

  /** Where the curator lists the extension that has this need. */
  #placeOf({ by }: NeededExtension): Location {
    const key = keyOfExtension(by.id);
    const hasIt = (lock: Lock) =>
      [...lock.releases.flatMap((it) => it.archives), ...lock.archives].some(
        (it) => it.extension === by,
      );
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
