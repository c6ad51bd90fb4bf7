import type { Section } from '../inspect/report/sections.ts';
import type { Withheld } from '../model/catalog.ts';
import type { Release } from '../model/release.ts';
import type { Changes, Contributions } from '../model/schemas/contributions.ts';
import type { Stability } from '../model/versions.ts';

export interface VersionRow {
  readonly version: string;
  readonly date?: string;
  readonly deprecated: boolean;
  readonly heldBack: boolean;
  readonly runnable: boolean;
  readonly stability: Stability;
  /** Of its main archive. */
  readonly size?: number;
  readonly changes?: Changes;
}

/** A README, changelog or licence, ready to show. */
export interface ShownDocument {
  /** The only markup that a page takes from outside. It has been through the sanitiser. */
  readonly safeHtml: string;
  /** Where the whole text is in the output. */
  readonly path: string;
  readonly isCut: boolean;
}

export type Documents = Partial<Record<'readme' | 'changelog' | 'license', ShownDocument>>;

export interface ShownReview {
  readonly sections: readonly Section[];
  /** The version against which it has gained nothing. */
  readonly unchangedSince?: string;
  readonly caveat: string;
}

export interface PluginView {
  readonly view: 'plugin';
  readonly release: Release;
  /** Absent while every version is held back. */
  readonly latestVersion?: string;
  /** Only on a plug-in's main page. */
  readonly versions?: readonly VersionRow[];
  readonly documents?: Documents;
  readonly contributions?: Contributions;
  readonly review?: ShownReview;
  /** Only on a plug-in's main page. */
  readonly waiting?: readonly Withheld[];
}
