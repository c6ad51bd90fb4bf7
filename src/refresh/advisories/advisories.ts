import { join } from 'node:path';
import { describeHit } from '../../model/advisories.ts';
import { attempt, Fault } from '../../model/fault.ts';
import {
  extensionKey,
  splitExtensionId,
  splitPluginId,
  type ReleaseName,
} from '../../model/ids.ts';
import { knownVersions } from '../../model/known-versions.ts';
import { ADVISORIES_FILE, archivesIn } from '../../model/lock.ts';
import { Problems, type Location, type Problem } from '../../model/problem.ts';
import type { Registry } from '../../model/registry.ts';
import { ADVISORIES_FORMAT, advisoriesSchema, type Hit } from '../../model/schemas/advisories.ts';
import { advisoryBlocks } from '../../resolve/advisories.ts';
import { distinctBy, groupBy } from '../../util/collections.ts';
import { compareText, count, quoteAddress } from '../../util/text.ts';
import { replaceInLockFolder } from '../lock-files.ts';
import type { SourceContext } from '../sources/source.ts';
import type { Claims } from './formats.ts';
import { readList } from './read-list.ts';

export interface AdvisoryResult {
  readonly changes: readonly string[];
  readonly problems: readonly Problem[];
}

const keyOf = (hit: Hit) => JSON.stringify(advisoriesSchema.shape.hits.element.parse(hit));

/** The lists of advisories, as one refresh found them. */
export class Advisories {
  readonly #claims: Hit[] = [];
  /** The lists that were read with nothing damaged. */
  readonly #whole: string[] = [];
  readonly #problems = new Problems();

  /** Before any release is looked at, so that one with a new hit is no baseline for the next. */
  static async read(
    path: string,
    { advisories }: Registry,
    context: SourceContext,
  ): Promise<Advisories> {
    const lists = new Advisories();
    for (const { text, at } of advisories.from)
      lists.#take(text, at, await attempt(() => readList(text, path, context)));
    return lists;
  }

  /** What they say of this registry's extensions, with the last hits of those that could not be read. */
  hitsIn(registry: Registry): Hit[] {
    if (registry.advisories.from.length === 0) return [];
    const ids = new Set(
      [...versionsIn(registry), ...registry.sourceConfigs].map((it) => extensionKey(it)),
    );
    const byPublisher = groupBy(ids, (id) => splitExtensionId(id).publisher);
    const found = this.#claims.flatMap((claim) =>
      ids.has(claim.id) ? claim : (byPublisher.get(claim.id) ?? []).map((id) => ({ ...claim, id })),
    );
    // A list that has left the settings may have moved to one that is down now.
    const isAllRead = this.#whole.length === registry.advisories.from.length;
    const kept = registry.hits.filter((it) => !isAllRead && !this.#whole.includes(it.from));
    return distinctBy([...found, ...kept], keyOf).sort((a, b) => compareText(keyOf(a), keyOf(b)));
  }

  /** `registry` has the new locks. */
  async store(path: string, registry: Registry, dryRun = false): Promise<AdvisoryResult> {
    const hits = this.hitsIn(registry);
    const isUnused = registry.advisories.from.length === 0;
    if (!dryRun && (isUnused || this.#whole.length > 0 || hits.length > 0)) {
      const stored = advisoriesSchema.parse({ formatVersion: ADVISORIES_FORMAT, hits });
      const text = isUnused ? undefined : `${JSON.stringify(stored, undefined, 2)}\n`;
      await replaceInLockFolder(join(path, ADVISORIES_FILE), text);
    }
    advisoryBlocks({ ...registry, hits }, this.#problems, versionsIn(registry));
    return { changes: describeChanges(registry.hits, hits), problems: this.#problems.list };
  }

  #take(from: string, at: Location, list: Claims | Fault): void {
    const subject = `The list of advisories ${quoteAddress(from)}`;
    const fix = 'Mend it, correct its address, or take it out of "advisories.from".';
    if (list instanceof Fault) {
      const message = `${subject} cannot be read, so its last hits stay. ${list.message}`;
      this.#problems.error(at, {
        code: list.code,
        message,
        fix: list.code === 'private-address' ? list.fix : fix,
      });
      return;
    }
    for (const claim of list.claims) this.#claims.push({ ...claim, from });
    if (list.damaged === 0) this.#whole.push(from);
    else {
      const message = `${subject} has ${count(list.damaged, 'item')} that cannot be read. The rest counts, and its last hits stay.`;
      this.#problems.warning(at, { code: 'source-failed', message, fix });
    }
  }
}

/** The entries are those from before the run, so the new locks add to them. */
function versionsIn(registry: Registry): ReleaseName[] {
  const locked = [...registry.locks.values()].flatMap((lock) => [
    ...lock.releases.map(({ version }) => ({ ...splitPluginId(lock.id), version })),
    ...archivesIn(lock).map(({ extension: { id, version } }) => ({
      ...splitExtensionId(id),
      version,
    })),
  ]);
  const entries = registry.entries.filter(({ isLocked }) => !isLocked);
  return [...knownVersions({ ...registry, entries }), ...locked];
}

function describeChanges(before: readonly Hit[], after: readonly Hit[]): string[] {
  const onlyIn = (some: readonly Hit[], others: readonly Hit[]) =>
    some.filter((hit) => !others.some((it) => keyOf(it) === keyOf(hit)));
  return [
    ...onlyIn(after, before).map((it) => `New hit: ${it.id} ${describeHit(it)}.`),
    ...onlyIn(before, after).map((it) => `This hit is gone: ${it.id} ${describeHit(it)}.`),
  ];
}
