import { isAllowed } from '../../decide/allow.ts';
import { describeHit } from '../../model/advisories.ts';
import { attempt, Fault } from '../../model/fault.ts';
import { extensionKey, splitExtensionId } from '../../model/ids.ts';
import { knownVersions } from '../../model/known-versions.ts';
import { archivesIn } from '../../model/lock.ts';
import { Problems, type Location } from '../../model/problem.ts';
import type { Registry } from '../../model/registry.ts';
import { ADVISORIES_FORMAT, advisoriesSchema, type Hit } from '../../model/schemas/advisories.ts';
import type { Lock } from '../../model/schemas/lock.ts';
import { distinctBy } from '../../util/collections.ts';
import { compareText, count, quoteAddress } from '../../util/text.ts';
import { writeOrDelete } from '../lock-files.ts';
import type { SourceContext } from '../sources/source.ts';
import type { Claims } from './formats.ts';
import { readList } from './read-list.ts';

const keyOf = (hit: Hit) => JSON.stringify(advisoriesSchema.shape.hits.element.parse(hit));

/** The lists of advisories as one refresh found them, and the file that stores their hits. */
export class Advisories {
  readonly problems = new Problems();
  /** The lists' claims by extension id, or by publisher for a claim on all of a publisher's extensions. */
  readonly #claims = new Map<string, Hit[]>();
  /** The lists that were read with nothing damaged. */
  readonly #fullyRead: string[] = [];
  readonly #registry: Registry;
  readonly #file: string | undefined;
  #stored: readonly Hit[];

  /** Without a file, the hits are kept only for this run. */
  constructor(registry: Registry, file: string | undefined) {
    this.#registry = registry;
    this.#file = file;
    this.#stored = registry.hits;
  }

  async read(path: string, context: SourceContext): Promise<void> {
    for (const { text, at } of this.#registry.advisories.from)
      this.#take(text, at, await attempt(() => readList(text, path, context)));
  }

  /** What the lists say of these extensions. A list that could not be read keeps its last hits. */
  hitsOn(ids: Iterable<string>): Hit[] {
    const { advisories, hits } = this.#registry;
    const found = [...new Set(ids)].flatMap((id) =>
      [id, splitExtensionId(id).publisher]
        .flatMap((key) => this.#claims.get(key) ?? [])
        .map((claim) => ({ ...claim, id })),
    );
    // A list that has left the settings may have moved to one that is down now.
    const isAllRead = this.#fullyRead.length === advisories.from.length;
    return [...found, ...hits.filter((it) => !isAllRead && !this.#fullyRead.includes(it.from))];
  }

  /** Replaces the stored hits with those on the registry's entries, its sources, what it allows, and these locks. */
  store(locks: Iterable<Lock>): Hit[] {
    const { entries, sourceConfigs, allow } = this.#registry;
    const own = knownVersions({ entries: entries.filter((it) => !it.isLocked), locks: new Map() });
    return this.#write(
      this.hitsOn([
        ...[...own, ...sourceConfigs].map(extensionKey),
        ...allow.map((it) => it.plugin),
        ...[...this.#claims.keys()].filter(
          (id) => id.includes('.') && isAllowed(this.#registry, id),
        ),
        ...[...locks].flatMap(idsIn),
      ]),
    );
  }

  /** Stores the hits on a lock's extensions. This must come before that lock is written, or a build could miss them. */
  storeFor(lock: Lock): void {
    const hits = this.hitsOn(idsIn(lock));
    if (onlyIn(hits, this.#stored).length > 0) this.#write([...this.#stored, ...hits]);
  }

  /** A sentence for each hit that has come or gone. */
  get changes(): string[] {
    const [before, after] = [this.#registry.hits, this.#stored];
    return [
      ...onlyIn(after, before).map((it) => `New hit: ${it.id} ${describeHit(it)}.`),
      ...onlyIn(before, after).map((it) => `This hit is gone: ${it.id} ${describeHit(it)}.`),
    ];
  }

  #write(all: readonly Hit[]): Hit[] {
    const hits = inOrder(all);
    const isUnused = this.#registry.advisories.from.length === 0;
    if (this.#file !== undefined && (isUnused || this.#fullyRead.length > 0 || hits.length > 0))
      writeOrDelete(this.#file, isUnused ? undefined : serializeHits(hits));
    return (this.#stored = hits);
  }

  #take(from: string, at: Location, list: Claims | Fault): void {
    const subject = `The list of advisories ${quoteAddress(from)}`;
    const fix = 'Mend it, correct its address, or take it out of "advisories.from".';
    if (list instanceof Fault) {
      const message = `${subject} cannot be read, so its last hits stay. ${list.message}`;
      this.problems.error(at, {
        code: list.code,
        message,
        fix: ['private-address', 'limit-exceeded'].includes(list.code) ? list.fix : fix,
      });
      return;
    }
    for (const claim of list.claims)
      this.#claims.set(claim.id, [...(this.#claims.get(claim.id) ?? []), { ...claim, from }]);
    if (list.damaged === 0) this.#fullyRead.push(from);
    else {
      const message = `${subject} has ${count(list.damaged, 'item')} that cannot be read. The rest counts, and its last hits stay.`;
      this.problems.warning(at, { code: 'source-failed', message, fix });
    }
  }
}

function idsIn(lock: Lock): string[] {
  const shipped = archivesIn(lock).map(({ extension }) => extension.id.toLowerCase());
  return lock.releases.length > 0 ? [extensionKey(lock.id), ...shipped] : shipped;
}

function onlyIn(some: readonly Hit[], others: readonly Hit[]): Hit[] {
  return some.filter((hit) => !others.some((it) => keyOf(it) === keyOf(hit)));
}

function inOrder(hits: readonly Hit[]): Hit[] {
  return distinctBy(hits, keyOf).sort((a, b) => compareText(keyOf(a), keyOf(b)));
}

export function serializeHits(hits: readonly Hit[]): string {
  const stored = advisoriesSchema.parse({ formatVersion: ADVISORIES_FORMAT, hits: inOrder(hits) });
  return `${JSON.stringify(stored, undefined, 2)}\n`;
}
