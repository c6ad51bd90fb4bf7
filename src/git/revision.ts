import { UsageError } from '../model/problem.ts';
import { parseDate, toTimestamp } from '../util/dates.ts';
import { quote } from '../util/text.ts';
import { GitRepository } from './repository.ts';

export interface Commit {
  readonly id: string;
  /** When it was committed, as a UTC time. */
  readonly date: string;
}

/** The commit that a name gives, or for a day such as 2026-03-04 the last one on this branch by the end of that day in UTC. */
export async function findCommit(repository: GitRepository, text: string): Promise<Commit> {
  const isDay = /^\d{4}-\d\d-\d\d$/.test(text);
  if (isDay && parseDate(text) !== text)
    throw new UsageError(`${quote(text)} is not a day of the calendar.`);
  const head = await repository.commitOf('HEAD');
  // Only the first parents were ever the branch itself. A pull request's commits count from its merge.
  const id = isDay
    ? head &&
      (await repository.run([
        'rev-list',
        '-1',
        '--first-parent',
        `--before=${text}T23:59:59Z`,
        head,
      ]))
    : await repository.commitOf(text);
  if (id) {
    const seconds = await repository.run([
      'show',
      '--no-patch',
      '--no-show-signature',
      '--format=%ct',
      id,
    ]);
    return { id, date: toTimestamp(Number(seconds) * 1000) };
  }
  if (await repository.isShallow())
    throw new UsageError(
      `This clone is shallow, and its history does not reach ${quote(text)}. Run "git fetch --unshallow", or in CI check out with a depth of 0.`,
    );
  throw new UsageError(
    isDay
      ? `This branch has no commit on or before ${text}.`
      : `${quote(text)} is not a commit of this checkout. Name a branch, a tag, a commit or a day such as 2026-03-04.`,
  );
}
