// What one archive has that another lacks, by the facts in a lock.
import type { ArchiveFacts } from '../model/archives.ts';
import { needsOf } from '../model/extensions.ts';
import { buildFor } from '../model/platforms.ts';
import type { Comparison } from '../model/schemas/inspection.ts';
import type { ReviewRecord } from '../model/schemas/review-record.ts';
import { compareVersions } from '../model/versions.ts';
import { groupBy, without } from '../util/collections.ts';

/** What the review compares of an archive. A review record has all of it but the hosts. */
export type Traits = Omit<ReviewRecord, 'formatVersion' | 'rules' | 'comparison' | 'waitsWith'> & {
  readonly hosts?: string[];
};

export function traitsOf({
  inspection,
  extension,
  sha256,
  uploader,
  verified,
}: ArchiveFacts): Traits {
  return {
    id: extension.id.toLowerCase(),
    version: extension.version,
    platform: extension.platform,
    sha256,
    uploader,
    verified,
    alarms: inspection?.alarms ?? [],
    capabilities:
      inspection?.capabilities.map(({ name }) => name) ??
      (extension.entryPoints.length > 0 ? ['code'] : []),
    binaries: inspection?.binaries ?? [],
    unread: inspection?.unread.map(({ file }) => file) ?? [],
    dependencies: needsOf(extension).map(({ id }) => id.toLowerCase()),
    hosts: inspection?.hosts ?? [],
  };
}

/**
 * What an archive gains against a baseline. With none, all that it has is gained. For a baseline that has not
 * passed the review, `unapproved` is what that had gained itself, and this counts as gained again.
 */
export function compare(
  archive: Traits,
  baseline: Traits | undefined,
  unapproved?: Comparison,
): Comparison {
  const before = (key: 'capabilities' | 'binaries' | 'unread' | 'dependencies') =>
    without(baseline?.[key] ?? [], unapproved?.[key] ?? []);
  const differs = <Value>(from: Value | undefined, to: Value | undefined) =>
    to !== undefined && from !== to ? from : undefined;
  const own = baseline && { version: baseline.version, sha256: baseline.sha256 };
  return {
    baseline: unapproved ? unapproved.baseline : own,
    capabilities: without(archive.capabilities, before('capabilities')),
    binaries: newFiles(archive.binaries, before('binaries')),
    unread: newFiles(archive.unread, before('unread')),
    dependencies: without(archive.dependencies, before('dependencies')),
    hosts: baseline && !baseline.hosts ? [] : without(archive.hosts ?? [], baseline?.hosts ?? []),
    formerUploader: differs(unapproved?.formerUploader ?? baseline?.uploader, archive.uploader),
    wasVerified: differs(unapproved?.wasVerified ?? baseline?.verified, archive.verified),
    blocked: [],
  };
}

/** The nearest lower (-1), equal (0) or higher (1) version. A build for the same platform comes before a nearer one. */
export function nearestBuild<Other extends Traits>(
  archive: Traits,
  others: readonly Other[],
  side: -1 | 0 | 1,
): Other | undefined {
  const candidates = others
    .filter(
      (it) =>
        it.id === archive.id && Math.sign(compareVersions(it.version, archive.version)) === side,
    )
    .sort((a, b) => side * compareVersions(a.version, b.version));
  const fitting = [...groupBy(candidates, (it) => it.version).values()].map((builds) =>
    buildFor(archive.platform, builds, (it) => it.platform),
  );
  return fitting.find(Boolean) ?? candidates[0];
}

/** Whether these gains make a release wait. New hosts do not, nor does a change of `verified`. */
export function isRisky(comparison: Comparison): boolean {
  const { capabilities, binaries, unread, dependencies, formerUploader } = comparison;
  const lists = [capabilities, binaries, unread, dependencies];
  return formerUploader !== undefined || lists.some((it) => it.length > 0);
}

/** The files that are new. `server-1.3/tool` is not new if it replaces `server-1.2/tool`. */
function newFiles(files: readonly string[], before: readonly string[]): string[] {
  const stemOf = (file: string) =>
    file.startsWith('…') ? file : file.replace(/[\da-f]{8,}|\d+(\.\d+)+/gi, '*');
  const gone = without(before, files).map(stemOf);
  return without(files, before).filter((file) => {
    const index = gone.indexOf(stemOf(file));
    if (index >= 0) gone.splice(index, 1);
    return index < 0;
  });
}
