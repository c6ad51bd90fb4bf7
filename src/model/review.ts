// What a review tells about a release.
import { pluginKey, toSlashedId, type PluginName } from './ids.ts';
import type { Alarm, Inspection, Sighting } from './schemas/inspection.ts';
import type { ReviewRecord } from './schemas/review-record.ts';
import type { Approval } from './schemas/reviews.ts';

export const REVIEW_MODES = ['none', 'changes', 'all'] as const;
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
export interface ReleaseChanges {
  /** The baseline's version. Null if no release was left to compare with, so that all is new. */
  readonly since: string | null;
  /** The capabilities that the release gained. */
  readonly gained: readonly string[];
  readonly hosts: readonly string[];
  readonly binaries: readonly string[];
  readonly unread: readonly string[];
  /** The dependencies and pack members that the release gained. */
  readonly dependencies: readonly string[];
  readonly uploader?: { readonly from: string; readonly to: string };
  readonly verified?: { readonly from: boolean; readonly to: boolean };
  /** Whether both archives were at hand. Otherwise the fields below are empty. */
  readonly hasFiles: boolean;
  readonly files: Readonly<Record<'added' | 'removed' | 'changed', readonly string[]>>;
  /** For each changed file, by how many bytes it grew. The largest change is first. */
  readonly growth: readonly { readonly file: string; readonly bytes: number }[];
  /** The packages in `node_modules` that are new, and those that changed while their package.json did not. */
  readonly packages: Readonly<Record<'added' | 'altered', readonly string[]>>;
  /** New string literals, the most telling first. */
  readonly strings: readonly string[];
  /** The number of new strings, including those that `strings` leaves out. */
  readonly stringCount: number;
  /** False if the scripts have more strings than are compared. */
  readonly hasAllStrings: boolean;
  /** The lines of the changelog that the baseline's changelog lacks. */
  readonly changelog: readonly string[];
}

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
  readonly alarms: readonly Alarm[];
  readonly unread: Inspection['unread'];
  /** Where each capability, host and binary was seen. */
  readonly evidence: readonly (Sighting & { readonly kind: 'capability' | 'host' | 'binary' })[];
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
