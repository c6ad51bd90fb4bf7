// Makes the review record of an archive that the review sees for the first time.
import {
  compare,
  isFirstImport as isFirst,
  isRisky,
  nearestBuild,
  traitsOf,
  type Traits,
} from '../inspect/compare.ts';
import type { ArchiveFacts } from '../model/archives.ts';
import { pluginKey } from '../model/ids.ts';
import { archivesIn } from '../model/lock.ts';
import type { Registry } from '../model/registry.ts';
import { comparisonSchema, type Comparison } from '../model/schemas/inspection.ts';
import { RECORD_FORMAT, type ReviewRecord } from '../model/schemas/review-record.ts';
import { compareVersions } from '../model/versions.ts';
import { distinctBy, groupBy } from '../util/collections.ts';
import { approvalFinder } from './approvals.ts';
import { hashesOf } from './review.ts';
import { Verdicts } from './verdicts.ts';

export interface Circumstances {
  /** Whether a build is blocked at this moment, and so cannot be a baseline. */
  readonly isBlocked: (build: Traits) => boolean;
  /** Whether an archive is taken as it is, without a comparison. */
  readonly isFirstImport: (build: Traits) => boolean;
  /** The archives whose facts are loaded. A baseline uses these before its record: newer rules may have read them. */
  readonly atHand: readonly ArchiveFacts[];
  /** Set for archives that editors have had since before the review was on. */
  readonly arePublished?: boolean;
  /** Set for archives in the registry folder. No lock has their inspections, so their records do. */
  readonly areLocal?: boolean;
}

/** Makes a record for each inspected archive that has none, lowest version first, and adds it to `verdicts`. */
export function recordNew(
  archives: readonly ArchiveFacts[],
  verdicts: Verdicts,
  { isBlocked, isFirstImport, atHand, arePublished, areLocal }: Circumstances,
): ReviewRecord[] {
  const isStrict = verdicts.mode === 'strict' && !arePublished;
  const byHash = new Map(atHand.map((it) => [it.sha256, it]));
  const unrecorded = archives.filter((it) => it.inspection && !verdicts.of(it.sha256));

  function compareWithBaseline(archive: Traits): Comparison {
    const known = verdicts.recordsOf(archive.id);
    const blocked = [...new Set(known.filter(isBlocked).map((it) => it.version))];
    const usable = known.filter((it) => !blocked.includes(it.version));
    const nearest = (others: readonly ReviewRecord[]) =>
      nearestBuild(archive, others, -1) ??
      nearestBuild(archive, others, 1) ??
      nearestBuild(archive, others, 0);
    // A first import that waits for an alarm still tells what the extension could do from the start.
    const baseline =
      nearest(usable.filter((it) => verdicts.passes(it))) ??
      nearest(usable.filter((it) => isFirst(it.comparison)));
    const facts = byHash.get(baseline?.sha256 ?? '');
    const isLate = known.some((it) => it.version === archive.version && verdicts.passes(it));
    return {
      ...compare(archive, facts?.inspection ? traitsOf(facts) : baseline),
      blocked: blocked.sort(compareVersions),
      isLate: isLate || undefined,
      isFirst: (isStrict && !baseline) || undefined,
    };
  }

  function comparisonOf(archive: Traits): Comparison | undefined {
    if (!isFirstImport(archive)) return compareWithBaseline(archive);
    return isStrict ? comparisonSchema.parse({ isFirst: true }) : undefined;
  }

  return byVersion(unrecorded).flatMap((builds) => {
    const made = builds.map((it) => ({
      ...toRecord(it, comparisonOf(traitsOf(it))),
      inspection: areLocal ? it.inspection : undefined,
    }));
    const records = withSiblings(made, verdicts.recordsOf(traitsOf(builds[0]).id));
    verdicts.add(records);
    return records;
  });
}

/**
 * The verdicts on all that a registry has had. `unsaved` are the records that it has no file for: those that
 * its locks stand for, and those of the archives in its folder that no run has recorded yet.
 */
export function reviewOfRegistry(registry: Registry, isBlocked: Circumstances['isBlocked']) {
  const { review, records, entries } = registry;
  const verdicts = new Verdicts(review, approvalFinder(registry), []);
  if (review === 'none') return { verdicts, unsaved: [] };
  verdicts.add([...records, ...recordsInLocks(registry)]);
  const storedIds = new Set(records.map((it) => it.id));
  const local = entries.flatMap(({ release }) =>
    release.archives.flatMap(({ file, facts }) => (file && facts ? { release, facts } : [])),
  );
  const locked = [...registry.locks.values()].flatMap(archivesIn);
  const atHandById = groupBy([...local.map((it) => it.facts), ...locked], idOf);
  const byPlugin = groupBy(entries, (it) => pluginKey(it.release));
  const unrecorded = local.filter(({ facts }) => !verdicts.of(facts.sha256));

  const made = [
    ...groupBy(unrecorded, (it) => `${pluginKey(it.release)} ${idOf(it.facts)}`).values(),
  ].flatMap((same) => {
    const [id, archives] = [idOf(same[0].facts), same.map((it) => it.facts)];
    const atHand = atHandById.get(id) ?? [];
    // Each is judged alone, so that a file which is copied in later changes nothing for it.
    if (storedIds.has(id))
      return archives.flatMap((it) =>
        recordNew([it], verdicts.copyFor([id]), {
          isBlocked,
          isFirstImport: () => false,
          atHand,
          areLocal: true,
        }),
      );
    // Without records the order of the files and blocks is unknown, so the lowest version is the first import.
    const lowest = byVersion(archives)[0]?.[0].extension.version;
    const own = new Set(
      byPlugin.get(pluginKey(same[0].release))?.flatMap((it) => hashesOf(it.release)),
    );
    const isFirstImport = ({ version }: Traits) => version === lowest;
    return recordNew(
      archives,
      verdicts.copyFor([id], (it) => own.has(it.sha256)),
      { isBlocked: () => false, isFirstImport, atHand, areLocal: true },
    );
  });
  verdicts.add(made);
  const stored = new Set(records.map((it) => it.sha256));
  return { verdicts, unsaved: verdicts.records.filter((it) => !stored.has(it.sha256)) };
}

/** The records that the locks imply. With these, a registry that has not committed its records decides the same. */
function recordsInLocks({ locks, sourceConfigs }: Registry): ReviewRecord[] {
  const followed = new Set(sourceConfigs.map(pluginKey));
  // Where two locks have the same archive, the lock with a source.yaml counts.
  return [...locks]
    .sort(([a], [b]) => Number(followed.has(b)) - Number(followed.has(a)))
    .flatMap(([, lock]) => byVersion(archivesIn(lock).filter((it) => it.inspection)))
    .flatMap((builds) =>
      withSiblings(
        builds.map((it) => toRecord(it, it.comparison)),
        [],
      ),
    );
}

function toRecord(facts: ArchiveFacts, comparison: Comparison | undefined): ReviewRecord {
  // Hosts make no release wait, and an archive may name hundreds.
  const traits = { ...traitsOf(facts), hosts: undefined, noted: undefined };
  return { formatVersion: RECORD_FORMAT, ...traits, comparison, waitsWith: [] };
}

/** Sets `waitsWith`, so that a release's builds wait together. A build added after the release passed waits alone. */
function withSiblings(
  builds: readonly ReviewRecord[],
  earlier: readonly ReviewRecord[],
): ReviewRecord[] {
  const risky = [...earlier, ...builds].filter(
    ({ alarms, comparison }) =>
      (alarms.length > 0 || (comparison && isRisky(comparison))) && !comparison?.isLate,
  );
  return builds.map((build) => ({
    ...build,
    waitsWith: risky
      .filter(
        (it) =>
          it.version === build.version &&
          it.platform !== build.platform &&
          !build.comparison?.isLate,
      )
      .map((it) => it.sha256)
      .sort(),
  }));
}

const idOf = ({ extension }: ArchiveFacts) => extension.id.toLowerCase();

/** The builds of each version of each extension, from the lowest version. */
function byVersion<Facts extends ArchiveFacts>(archives: readonly Facts[]): [Facts, ...Facts[]][] {
  const distinct = distinctBy(archives, (it) => it.sha256);
  return [...groupBy(distinct, (it) => `${idOf(it)} ${it.extension.version}`).values()].sort(
    ([a], [b]) => compareVersions(a.extension.version, b.extension.version),
  );
}
