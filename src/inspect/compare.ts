// What one archive has that another lacks, by the facts in a lock.
import type { ArchiveFacts } from '../model/archives.ts';
import { needsOf } from '../model/extensions.ts';
import { buildFor } from '../model/platforms.ts';
import { NOTED_CAPABILITIES, PINNED } from '../model/capabilities.ts';
import { findRenames, stemOf } from './file-names.ts';
import type { Alarm, Comparison, Sighting } from '../model/schemas/inspection.ts';
import type { ReviewRecord } from '../model/schemas/review-record.ts';
import { compareVersions } from '../model/versions.ts';
import { groupBy, without } from '../util/collections.ts';

/** What the review compares of an archive. A review record has all of it but `hosts` and `noted`. */
export type Traits = Omit<
  ReviewRecord,
  'formatVersion' | 'comparison' | 'waitsWith' | 'inspection' | 'difference'
> & {
  readonly hosts?: string[];
  /** The capabilities that make no release wait. */
  readonly noted?: string[];
};

/** The lists of a comparison in which any item makes a release wait. */
export const GAINS = [
  'capabilities',
  'powers',
  'commands',
  'binaries',
  'unread',
  'libraries',
  'dependencies',
] as const;
/** The first version of the rules that finds powers, commands and libraries, and hashes an alarm's evidence. */
export const FULL_RULES = 2;
const MANY_JARS = 20;
/** Nearly every library has these, so only the extension's own code can gain them. */
const COMMON_IN_LIBRARIES = ['files', 'environment', 'dynamic-import', 'eval', 'edits'];

export function traitsOf({
  inspection,
  extension,
  sha256,
  uploader,
  verified,
}: ArchiveFacts): Traits {
  const { capabilities = [], powers = [], commands = [], unreached = [] } = inspection ?? {};
  const namesOf = (sightings: readonly Sighting[]) => sightings.map(({ name }) => name);
  const isReached = (it: Sighting) => it.onlyIn !== 'unreached';
  const holding = capabilities.filter((it) => isReached(it) && !(it.name in NOTED_CAPABILITIES));
  return {
    id: extension.id.toLowerCase(),
    version: extension.version,
    platform: extension.platform,
    sha256,
    uploader,
    verified,
    rules: inspection?.rules ?? 0,
    alarms: (inspection?.alarms ?? []).map((it) => ({ ...it, uses: undefined })),
    capabilities: inspection ? namesOf(holding) : extension.entryPoints.length > 0 ? ['code'] : [],
    onlyInLibraries: namesOf(holding.filter((it) => it.onlyIn === 'libraries')),
    powers: namesOf(powers),
    commands: namesOf(commands.filter(isReached)),
    binaries: without(inspection?.binaries ?? [], unreached),
    unread: without(inspection?.unread.map(({ file }) => file) ?? [], unreached),
    libraries: inspection?.libraries ?? [],
    dependencies: needsOf(extension).map(({ id }) => id.toLowerCase()),
    hosts: inspection?.hosts ?? [],
    noted: namesOf(capabilities),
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
  const before = (key: (typeof GAINS)[number]) =>
    without(baseline?.[key] ?? [], unapproved?.[key] ?? []);
  const differs = <Value>(from: Value | undefined, to: Value | undefined) =>
    to !== undefined && from !== to ? from : undefined;
  const own = baseline && { version: baseline.version, sha256: baseline.sha256 };
  // What older rules did not look for, the baseline may have had all along.
  const isPartial =
    baseline !== undefined && baseline.rules < FULL_RULES && archive.rules >= FULL_RULES;
  const added = (key: 'hosts' | 'noted') =>
    baseline && !baseline[key] ? [] : without(archive[key] ?? [], baseline?.[key] ?? []);
  const common = archive.onlyInLibraries.filter((it) => COMMON_IN_LIBRARIES.includes(it));
  const capabilities = without(archive.capabilities, [
    ...without(before('capabilities'), takenOver(archive, baseline)),
    ...common,
  ]);
  return {
    baseline: unapproved ? unapproved.baseline : own,
    capabilities,
    powers: isPartial ? [] : without(archive.powers, before('powers')),
    commands: isPartial
      ? []
      : without(
          archive.commands,
          before('commands').flatMap((it) => [it, it + PINNED]),
        ),
    binaries: newFiles(archive.binaries, before('binaries')).filter(
      (it) => !joinsManyJars(it, before('binaries')),
    ),
    unread: newFiles(archive.unread, before('unread')),
    libraries: findAltered(archive.libraries, baseline?.libraries ?? [], unapproved?.libraries),
    dependencies: without(archive.dependencies, before('dependencies')),
    hosts: added('hosts'),
    noted: isPartial ? [] : without(added('noted'), capabilities),
    formerUploader: differs(unapproved?.formerUploader ?? baseline?.uploader, archive.uploader),
    wasVerified: differs(unapproved?.wasVerified ?? baseline?.verified, archive.verified),
    blocked: [],
    isFirst: unapproved?.isFirst,
    isPartial: isPartial || undefined,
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
  return comparison.formerUploader !== undefined || GAINS.some((key) => comparison[key].length > 0);
}

/** The files that are new, and do not take the place of another. */
function newFiles(files: readonly string[], before: readonly string[]): string[] {
  return without(files, [...before, ...findRenames(files, before).keys()]);
}

/** The `name@version` of each library that the baseline has in the same version with other code. */
export function findAltered(
  libraries: readonly string[],
  before: readonly string[],
  unapproved: readonly string[] = [],
): string[] {
  const labelOf = (line: string) => line.slice(0, line.lastIndexOf(' '));
  const known = new Set(before.map(labelOf));
  const vouched = before.filter((it) => !unapproved.includes(labelOf(it)));
  return [...new Set(without(libraries, vouched).map(labelOf))].filter((it) => known.has(it));
}

/** What own code does, and only libraries did before. An extension that has just begun to bundle them is excused. */
function takenOver(archive: Traits, baseline: Traits | undefined): string[] {
  const keepsLibraries = 2 * archive.libraries.length > (baseline?.libraries.length ?? 0);
  return keepsLibraries ? without(baseline?.onlyInLibraries ?? [], archive.onlyInLibraries) : [];
}

/** Whether a jar joins those of a Java program. Any of those may get other bytes unasked, so one more adds no risk. */
function joinsManyJars(file: string, before: readonly string[]): boolean {
  const folderOf = (path: string) => path.slice(0, path.lastIndexOf('/') + 1);
  const isBeside = (it: string) => it.endsWith('.jar') && folderOf(it) === folderOf(file);
  return isBeside(file) && before.filter(isBeside).length >= MANY_JARS;
}

/** Whether a comparison only marks a first import under `review: strict`, and so tells of no change. */
export function isFirstImport(comparison: Comparison | undefined): boolean {
  return (
    !comparison || (comparison.isFirst === true && !comparison.baseline && !isRisky(comparison))
  );
}

/** The same for the same alarm in another release. */
export function alarmKey({ code, file, evidence, digest = evidence }: Alarm): string {
  return `${code} ${digest} ${stemOf(file)}`;
}
