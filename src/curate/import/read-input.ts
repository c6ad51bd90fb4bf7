import { createReadStream, statSync } from 'node:fs';
import { toSourceText, tooLong } from '../../load/read-text.ts';
import type { SourceText } from '../../load/source-text.ts';
import { LIMITS } from '../../model/limits.ts';
import { UsageError, wholeFile, type Problems } from '../../model/problem.ts';
import { readUpTo } from '../../net/reply.ts';

export const STANDARD_INPUT = '-';

export function requireInput(path: string): void {
  if (path === STANDARD_INPUT) return;
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) throw new UsageError(`There is no file "${path}" to import.`);
}

/** As a stream, because it may be a pipe. `name` is what problems call it. */
export async function readInput(
  path: string,
  name: string,
  problems: Problems,
): Promise<SourceText | undefined> {
  const bytes = await readUpTo(
    path === STANDARD_INPUT ? process.stdin : createReadStream(path),
    LIMITS.textBytes,
  );
  if (bytes.length <= LIMITS.textBytes) return toSourceText(name, bytes, problems);
  problems.error(wholeFile(name), {
    ...tooLong(LIMITS.textBytes),
    fix: 'Split it into several files.',
  });
  return undefined;
}
