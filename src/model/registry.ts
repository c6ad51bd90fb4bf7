import type { Settings } from './catalog.ts';
import type { Reference } from './ids.ts';
import type { Location } from './problem.ts';
import type { Release } from './release.ts';

/** A release with the places in its file that later problems point to. */
export interface Entry {
  readonly release: Release;
  readonly idAt: Location;
  readonly migrateToAt?: Location;
}

/** A `latest.txt` that names an existing release. */
export interface Pin {
  readonly release: Release;
  readonly at: Location;
}

export interface Block extends Reference {
  readonly at: Location;
}

/** A registry folder as it was read, before `block` and `latest` are applied. */
export interface Registry {
  readonly settings: Settings;
  readonly entries: readonly Entry[];
  readonly pins: readonly Pin[];
  readonly blocks: readonly Block[];
  /** What the folders of unreadable entries are called, so that one fault is reported once. */
  readonly unreadable: readonly Reference[];
}
