// What a review tells about a release.
import { pluginKey, toSlashedId, type PluginName } from './ids.ts';
import type { Difference } from './schemas/difference.ts';
import type { Alarm, Inspection, Sighting } from './schemas/inspection.ts';
import type { ReviewRecord } from './schemas/review-record.ts';
import type { Approval } from './schemas/reviews.ts';

export const REVIEW_MODES = ['none', 'changes', 'strict', 'all'] as const;
export type ReviewMode = (typeof REVIEW_MODES)[number];

export const REVIEWS_FOLDER = 'reviews';

export function reviewsPath(plugin: PluginName): string {
  return `${REVIEWS_FOLDER}/${pluginKey(plugin)}.yaml`;
}

export const RECORDS_FOLDER = 'review-records';

/** One file for each archive, so that branches which have seen different releases merge cleanly. */
export function reviewRecordPath({ id, version, sha256 }: ReviewRecord): string {
  return `${RECORDS_FOLDER}/${toSlashedId(id)}/${version}-${sha256.slice(0, 16)}.json`;
}

/** What differs from the baseline. */
export interface ReleaseChanges extends Difference {
  /** The baseline's version. Null if no release was left to compare with, so that all is new. */
  readonly since: string | null;
  /** The capabilities that the release gained. */
  readonly gained: readonly string[];
  /** The capabilities that are new, but make no release wait. */
  readonly noted: readonly string[];
  /** What its manifest newly has the editor start, trust or change. */
  readonly powers: readonly string[];
  /** Its new command lines that fetch and run something. */
  readonly commands: readonly string[];
  /** The libraries whose code changed while their version stayed, as `name@version`. */
  readonly libraries: readonly string[];
  /** Set if older rules read the baseline, so that those three could not be compared. */
  readonly isPartial?: boolean;
  readonly hosts: readonly string[];
  readonly binaries: readonly string[];
  readonly unread: readonly string[];
  /** The dependencies and pack members that the release gained. */
  readonly dependencies: readonly string[];
  readonly uploader?: { readonly from: string; readonly to: string };
  readonly verified?: { readonly from: boolean; readonly to: boolean };
  /** Whether both archives were at hand. Otherwise the fields of `Difference` are empty, or come from a record. */
  readonly hasFiles: boolean;
  /** Set if those fields are the shortened ones of a review record: the version that they are against. */
  readonly recordedSince?: string;
}

export type EvidenceKind = 'capability' | 'power' | 'command' | 'host' | 'binary';

/** A difference as a review record keeps it, with the version that it is against. */
export type RecordedDifference = Difference & { readonly since: string };

/** One release, with all its builds taken together. */
export interface ReleaseReview {
  /** `publisher/name`. */
  readonly id: string;
  readonly version: string;
  /** Why the release waits for an approval. Empty if it does not. */
  readonly reasons: readonly string[];
  readonly capabilities: readonly string[];
  readonly hosts: readonly string[];
  readonly binaries: readonly string[];
  /** `isApproved` is set if the approval of a lower release covers the alarm. */
  readonly alarms: readonly (Alarm & { readonly isApproved?: true })[];
  readonly unread: Inspection['unread'];
  /** What its manifest has the editor start, trust or change, such as `debugger node`. */
  readonly powers: readonly string[];
  /** Its command lines that fetch and run something. */
  readonly commands: readonly string[];
  /** Where each capability, power, command, host and binary was seen. */
  readonly evidence: readonly (Sighting & { readonly kind: EvidenceKind })[];
  /** Null if the release has no baseline. */
  readonly changes: ReleaseChanges | null;
  readonly archives: readonly {
    readonly platform: string;
    readonly sha256: string;
    readonly uploader?: string;
    readonly verified?: boolean;
  }[];
  readonly approvals: readonly Approval[];
}

/** A unified diff of one build against its baseline. */
export interface ArchiveDiff {
  readonly platform: string;
  /** The baseline's version. */
  readonly since: string;
  /** Secrets are cut short in it, and invisible characters are escapes. */
  readonly text: string;
  /** Each file of which `text` does not show every changed byte, with the reason. */
  readonly leftOut: readonly { readonly file: string; readonly reason: string }[];
}

export interface ReviewChoices {
  /** A version or a file to compare with. Default: the release's baseline. */
  readonly since?: string;
  /** Also makes a unified diff of each build's files. */
  readonly diff?: boolean;
  /** Globs that limit the diff to some files, of which it then shows more. */
  readonly files?: readonly string[];
}
