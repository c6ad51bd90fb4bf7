// What each run of a refresh leaves for `propose`: its result, and for a shard on another machine its files.
import { existsSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import * as z from 'zod';
import { defaultCacheFolder } from '../cache/cache.ts';
import { ADVISORIES_FILE, LOCK_FOLDER } from '../model/lock.ts';
import { isPlainPath } from '../model/paths.ts';
import { Problems, sortProblems, UsageError, wholeFile } from '../model/problem.ts';
import { RECORDS_FOLDER } from '../model/review.ts';
import { distinctBy, groupBy } from '../util/collections.ts';
import { hashBytes } from '../util/hash.ts';
import { ignoringErrors } from '../util/ignoring-errors.ts';
import type { Environment } from '../util/run-options.ts';
import { compareText } from '../util/text.ts';
import { replaceFile } from '../util/write-file.ts';
import { writeOrDelete } from './lock-files.ts';
import type { RefreshResult } from './options.ts';
import type { Outcome, Shard } from './outcome.ts';

export const PART_FORMAT = 1;

const partSchema = z.object({
  formatVersion: z.literal(PART_FORMAT),
  shard: z.object({ index: z.int(), count: z.int() }).optional(),
  /** Which sources the run was to ask. `rest` is what the shards, whose parts it gathers, leave over. */
  asks: z.enum(['all', 'some', 'rest']),
  /** Absent while the run has not ended, and so after it was killed. */
  result: z
    .custom<RefreshResult>((it) => Array.isArray((it as Partial<RefreshResult> | null)?.problems))
    .optional(),
  /** By path in the registry: the file's text before and after. It has none if it was absent. */
  files: z.record(
    z.string().refine(isGenerated),
    z.object({ before: z.string().optional(), after: z.string().optional() }),
  ),
});

export type RefreshPart = Omit<z.output<typeof partSchema>, 'formatVersion'>;

/** Whether a refresh writes this file of the registry. */
export function isGenerated(path: string): boolean {
  return (
    isPlainPath(path) &&
    path.endsWith('.json') &&
    [LOCK_FOLDER, RECORDS_FOLDER].some((it) => path.startsWith(`${it}/`))
  );
}

/** Where the parts go without `--parts`: in the cache, so that the checkout has no file to ignore. */
export function defaultPartsFolder(registry: string, env: Environment): string {
  return join(defaultCacheFolder(env), 'refreshes', hashBytes(realpathSync(registry)).sha256);
}

export function writePart(folder: string, part: RefreshPart): void {
  const name = part.shard ? `shard-${part.shard.index}-of-${part.shard.count}` : 'rest';
  replaceFile(
    join(folder, `${name}.json`),
    JSON.stringify({ formatVersion: PART_FORMAT, ...part }),
  );
}

/** Deletes the parts of earlier refreshes, apart from the other shards of the same split. */
export function forgetParts(folder: string, shard?: Shard): void {
  // There may be none, or the cache may be read-only.
  ignoringErrors(() => {
    for (const name of readdirSync(folder))
      if (!shard || !name.includes(`-of-${shard.count}.`))
        rmSync(join(folder, name), { force: true });
  });
}

/** The shards in order, and then the run that followed them. A CI may have put each into a folder of its own. */
export function readParts(folder: string): RefreshPart[] {
  const names = existsSync(folder)
    ? readdirSync(folder, { recursive: true, encoding: 'utf8' })
    : [];
  return names
    .filter((name) => /^(shard-\d+-of-\d+|rest)\.json$/.test(basename(name)))
    .map((name) => {
      try {
        return partSchema.parse(JSON.parse(readFileSync(join(folder, name), 'utf8')));
      } catch {
        throw new UsageError(
          `"${join(folder, name)}" is damaged, or another version of Pegboard wrote it. Run that refresh again.`,
        );
      }
    })
    .sort((a, b) => (a.shard?.index ?? Infinity) - (b.shard?.index ?? Infinity));
}

/** Puts the shards' files into a registry. Hits and records go first, as they do in one run. */
export function gatherParts(registry: string, parts: readonly RefreshPart[]): void {
  const files = parts.flatMap((it) => Object.entries(it.files));
  for (const [path, { before, after }] of files) {
    const text = existsSync(join(registry, path))
      ? readFileSync(join(registry, path), 'utf8')
      : undefined;
    // Two shards may have recorded one archive, and either record will do.
    if (text !== before && text !== after && !path.startsWith(RECORDS_FOLDER))
      throw new UsageError(
        `A shard has refreshed another ${path} than this one. Gather in a checkout of the shards' commit, or delete their folder.`,
      );
  }
  const isLock = (path: string) =>
    Number(path.startsWith(`${LOCK_FOLDER}/`) && path !== ADVISORIES_FILE);
  for (const [path, { after }] of files.sort(([a], [b]) => isLock(a) - isLock(b)))
    writeOrDelete(join(registry, path), after);
}

/** The text of each file that a refresh writes. */
export function generatedFiles(registry: string): Map<string, string> {
  const paths = [LOCK_FOLDER, RECORDS_FOLDER]
    .filter((folder) => existsSync(join(registry, folder)))
    .flatMap((folder) =>
      readdirSync(join(registry, folder), { recursive: true, encoding: 'utf8' }).map(
        (it) => `${folder}/${it.replaceAll(sep, '/')}`,
      ),
    );
  return new Map(
    paths.filter(isGenerated).map((path) => [path, readFileSync(join(registry, path), 'utf8')]),
  );
}

/** Whether the runs were to ask every source, so that what they did not find is no longer there. */
export function askAllSources(parts: readonly RefreshPart[]): boolean {
  const first = parts.some((it) => it.shard) ? parts.filter((it) => it.shard) : parts;
  return first.length > 0 && first.every((it) => it.asks === 'all');
}

/** One result for all parts. A shard that left none is an error in it. */
export function mergeParts(parts: readonly RefreshPart[]): RefreshResult {
  const count = parts.find((it) => it.shard)?.shard?.count ?? 0;
  const lacking = [
    ...Array.from({ length: count }, (_, index) => index + 1)
      .filter((index) => !parts.some((it) => it.shard?.index === index && it.result))
      .map((index) => `Shard ${index} of ${count}`),
    ...parts.filter((it) => it.asks === 'rest' && count === 0).map(() => 'Each shard'),
    ...parts.filter((it) => !it.shard && !it.result).map(() => 'The refresh'),
  ];
  const problems = new Problems();
  for (const name of lacking)
    problems.error(wholeFile('.'), {
      code: 'missing-part',
      message: `${name} has left no result, so some sources may not have been asked.`,
      fix: 'See the log of that job. The next refresh asks them again.',
    });
  const results = parts.flatMap((it) => it.result ?? []);
  const distinct = <Item>(items: Item[]) => distinctBy(items, (it) => JSON.stringify(it));
  const outcomes = [
    ...groupBy(
      results.flatMap((it) => it.outcomes ?? []),
      (it) => it.id,
    ).values(),
  ].map((same): Outcome => ({
    id: same[0].id,
    isChanged: same.some((it) => it.isChanged),
    changes: distinct(same.flatMap((it) => it.changes)),
    notes: distinct(same.flatMap((it) => it.notes)),
    waiting: distinctBy(
      same.flatMap((it) => it.waiting),
      (it) => it.version,
    ),
    problems: distinct(same.flatMap((it) => it.problems)),
  }));
  return {
    outcomes:
      results.length > 0 && !results.some((it) => it.outcomes)
        ? undefined
        : outcomes.sort((a, b) => compareText(a.id.toLowerCase(), b.id.toLowerCase())),
    advisories: distinct(results.flatMap((it) => it.advisories ?? [])),
    problems: sortProblems(distinct([...problems.list, ...results.flatMap((it) => it.problems)])),
    downloads: results.reduce((sum, it) => sum + it.downloads, 0),
  };
}
