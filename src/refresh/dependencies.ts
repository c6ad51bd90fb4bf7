import { describeNeed } from '../model/extensions.ts';
import type { Fault } from '../model/fault.ts';
import { pluginKey, splitExtensionId } from '../model/ids.ts';
import { archivesIn, lockPath } from '../model/lock.ts';
import { wholeFile, type Finding } from '../model/problem.ts';
import type { Subscription } from '../model/registry.ts';
import type { Extension, Lock } from '../model/schemas/lock.ts';
import { followNeeds, type Wanted } from '../resolve/needs.ts';
import type { Listed } from './plan.ts';

export const keyOfExtension = (id: string): string => pluginKey(splitExtensionId(id));

/** Who needs whom, by the locks as they stand at the moment of asking. */
export class Needs {
  readonly #listed: ReadonlyMap<string, Listed>;
  readonly #locks: ReadonlyMap<string, Lock>;

  constructor(listed: ReadonlyMap<string, Listed>, locks: ReadonlyMap<string, Lock>) {
    this.#listed = listed;
    this.#locks = locks;
  }

  /** What these plug-ins need, by plug-in key. By default: all that the curator has listed. */
  wanted(roots?: readonly string[]): Map<string, Wanted> {
    const start = roots?.flatMap((key) => this.#extensionsOf(key)) ?? this.#curatedExtensions();
    const wanted = followNeeds(start, (id) => this.#extensionsOf(keyOfExtension(id)));
    return new Map([...wanted].map(([id, need]) => [keyOfExtension(id), need]));
  }

  /** The keys of the extensions that the curator's own entries and sources supply. */
  supplied(): Set<string> {
    const curated = [...this.#listed].filter(
      ([, it]) => it.subscription !== undefined || it.written.size > 0,
    );
    return new Set([
      ...curated.map(([key]) => key),
      ...this.#curatedExtensions().map(({ id }) => keyOfExtension(id)),
    ]);
  }

  #curatedExtensions(): Extension[] {
    return [...this.#listed].flatMap(([key, { subscription, localExtensions }]) => {
      const named = this.#locks.get(key)?.archives.map((archive) => archive.extension) ?? [];
      return subscription ? this.#extensionsOf(key) : [...localExtensions, ...named];
    });
  }

  #extensionsOf(key: string): Extension[] {
    const lock = this.#locks.get(key);
    const locked = lock ? archivesIn(lock).map((archive) => archive.extension) : [];
    return [...locked, ...(this.#listed.get(key)?.localExtensions ?? [])];
  }
}

/** A dependency follows its newest release on Open VSX, and whatever the targets need. */
export function subscriptionFor(
  { id }: Wanted,
  at = wholeFile(lockPath(splitExtensionId(id))),
): Subscription {
  const remote = { archives: [], images: [] };
  return {
    ...splitExtensionId(id),
    origin: { kind: 'openvsx', id },
    keep: 1,
    preReleases: false,
    remote,
    at,
  };
}

export function missingDependency(need: Wanted, cause: Fault | 'blocked'): Finding {
  const subject = describeNeed(`${need.by.id} ${need.by.version}`, need);
  if (cause === 'blocked') {
    return {
      code: 'missing-dependency',
      message: `${subject}, which is blocked.`,
      fix: 'Block both, or allow it.',
    };
  }
  if (cause.code !== 'dead-link') return cause.about(`${subject}, which could not be looked up`);
  return {
    code: 'missing-dependency',
    message: `${subject}, which no source has.`,
    fix: `Add a source or an archive for ${need.id}. To go without it, list it under "block".`,
  };
}
