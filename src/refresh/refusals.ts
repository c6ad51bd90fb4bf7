import { deriveEntry } from '../load/entry-from-archives.ts';
import { toArchive } from '../load/locks.ts';
import type { Registry, SourceConfig, Violation } from '../model/registry.ts';
import type { Lock, LockedArchive } from '../model/schemas/lock.ts';
import { isPreReleaseAtSource } from '../model/versions.ts';
import { violationsIfAdded } from '../resolve/checks/policy.ts';
import { groupBy } from '../util/collections.ts';
import type { SourceDeprecation } from './sources/source.ts';

/** Each refusal may cost a download, and a source may have hundreds of releases under a refused licence. */
export const MOST_REFUSED_DOWNLOADS = 20;

export interface NewRelease {
  readonly version: string;
  readonly preRelease?: boolean;
  readonly deprecation?: SourceDeprecation;
  /** Absent before the download. The rules that need archives are then skipped. */
  readonly archives?: readonly LockedArchive[];
}

/** Checks a source's releases against the policy before they are locked, and lists those that were refused. */
export class Refusals {
  readonly #registry: Registry;

  readonly #sourceConfig: SourceConfig;
  readonly #lock: Lock | undefined;
  readonly #refused: { version: string; violation: Violation; wasRead: boolean }[] = [];

  /** `lock` has the digests of the images that the source.yaml names. */
  constructor(registry: Registry, sourceConfig: SourceConfig, lock?: Lock) {
    this.#registry = registry;

    this.#sourceConfig = sourceConfig;
    this.#lock = lock;
  }

  /** Whether so many were downloaded in vain that older releases are not tried. */
  get isExhausted(): boolean {
    return this.#refused.filter(({ wasRead }) => wasRead).length >= MOST_REFUSED_DOWNLOADS;
  }

  /** The versions that were refused, by cause. */
  get list(): { violation: Violation; versions: string[] }[] {
    return [...groupBy(this.#refused, ({ violation }) => violation.message).values()].map(
      (same) => ({
        violation: same[0].violation,
        versions: [...new Set(same.map(({ version }) => version))],
      }),
    );
  }

  /** Whether a release breaks a rule, and if so notes the refusal. `counts` picks the violations that matter. */
  refuses(newRelease: NewRelease, counts: (violation: Violation) => boolean = () => true): boolean {
    const violation = this.violationsOf(newRelease).find(counts);
    if (violation)
      this.#refused.push({
        version: newRelease.version,
        violation,
        wasRead: !!newRelease.archives,
      });
    return violation !== undefined;
  }

  violationsOf({ version, preRelease, deprecation, archives }: NewRelease): Violation[] {
    const { policy } = this.#registry;
    if (!policy) return [];
    const { publisher, name, overlay, at } = this.#sourceConfig;
    const { release } = deriveEntry({
      id: { publisher, name, version },
      builds: archives?.map(toArchive) ?? [],
      at,
      preRelease: isPreReleaseAtSource(version, preRelease),
      overlay: {
        ...overlay,
        // Archives that the source.yaml lists are left to `check`.
        archives: [],
        deprecation: overlay?.deprecation ?? (deprecation?.deprecated && {}),
      },
      lock: this.#lock,
    });
    const rules = policy.rules.filter(
      ({ needsArchive }) => archives !== undefined || !needsArchive,
    );
    return violationsIfAdded(release, this.#registry, { ...policy, rules });
  }
}
