import type { Store } from '../../cache/store.ts';
import type { Decisions } from '../../decide/decide.ts';
import type { Verdicts } from '../../decide/verdicts.ts';
import { abridge, differenceOf } from '../../inspect/difference.ts';
import type { ArchiveDetails } from '../../inspect/details.ts';
import type { Archive } from '../../model/archives.ts';
import { attempt, Fault } from '../../model/fault.ts';
import type { ReviewRecord } from '../../model/schemas/review-record.ts';

/** The files and strings of the archive with this hash. Nothing if it is not among `archives`, or cannot be had. */
export async function detailsAmong(
  archives: readonly Archive[],
  sha256: string | undefined,
  store: Store,
): Promise<ArchiveDetails | undefined> {
  const { url = '', facts, file } = archives.find((it) => it.facts?.sha256 === sha256) ?? {};
  const found =
    facts && (await attempt(() => store.details({ ...facts, url, localPath: file?.source })));
  return found instanceof Fault ? undefined : found;
}

/**
 * Gives each new record of a waiting archive the difference from its baseline. The pull request and the
 * release's page then have that evidence without the archives.
 */
export async function withDifferences(
  records: readonly ReviewRecord[],
  verdicts: Verdicts,
  archives: readonly Archive[],
  store: Store,
): Promise<ReviewRecord[]> {
  const described: ReviewRecord[] = [];
  for (const record of records) {
    const baseline = verdicts.passes(record) ? undefined : record.comparison?.baseline;
    const was = baseline && (await detailsAmong(archives, baseline.sha256, store));
    const is = was && (await detailsAmong(archives, record.sha256, store));
    described.push(is ? { ...record, difference: abridge(differenceOf([[is, was]])) } : record);
  }
  return described;
}

/** The records that count but have no file yet, as they are to be saved. */
export async function unsavedRecords(
  { unsaved, verdicts, releases }: Decisions,
  store: Store,
): Promise<ReviewRecord[]> {
  const archives = releases.flatMap((it) => it.entry.release.archives);
  // Those that a lock stands for were described when they were new, and their baselines would be downloads.
  const [local, locked] = [
    unsaved.filter((it) => it.inspection),
    unsaved.filter((it) => !it.inspection),
  ];
  return [...locked, ...(await withDifferences(local, verdicts, archives, store))];
}
