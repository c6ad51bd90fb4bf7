import type { Section } from '../inspect/report/sections.ts';
import type { Withheld } from '../model/catalog.ts';
import type { Hold, Release } from '../model/release.ts';
import type { Changes, Contributions } from '../model/schemas/contributions.ts';
import type { Stability } from '../model/versions.ts';
import type { InstallPlan, Supply } from './install-plan.ts';

export interface VersionRow {
  readonly version: string;
  readonly date?: string;
  readonly deprecated: boolean;
  readonly heldBack?: Hold;
  /** Set if this group has it before the others. */
  readonly isEarly: boolean;
  readonly runnable: boolean;
  readonly stability: Stability;
  /** Of its main archive, or from its smallest build to its largest. */
  readonly size?: string;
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

export interface WaitingReview extends ShownReview {
  readonly reasons: readonly string[];
}

export interface BlockedVersion {
  /** A version or a range. */
  readonly version: string;
  readonly reason?: string;
  /** Set for a release that the registry knows. */
  readonly page?: string;
}

export interface InstallView {
  readonly plan: InstallPlan;
  /** With older dependencies, for editors that are too old for `plan`. */
  readonly older?: InstallPlan;
  /** What a connected editor is asked for: ids, with `@version` where the id alone could give another version. */
  readonly names: readonly string[];
  /** The versions for the platforms that this one has no build for. */
  readonly alternatives: readonly {
    readonly version: string;
    readonly page: string;
    readonly platforms: readonly string[];
  }[];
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
  /** Only on a plug-in's main page. */
  readonly blocked?: readonly BlockedVersion[];
  /** Absent if editors cannot have this release. */
  readonly install?: InstallView;
  readonly supply?: Supply;
}
