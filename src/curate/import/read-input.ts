import { createReadStream, statSync } from 'node:fs';
import { toSourceText, tooLong } from '../../load/read-text.ts';
import { SourceText } from '../../load/source-text.ts';
import { looksLikeJson } from '../../load/yaml/read.ts';
import { decodeText } from '../../util/decode.ts';
import { LIMITS } from '../../model/limits.ts';
import { Problems, UsageError, wholeFile, type Problem } from '../../model/problem.ts';
import { readUpTo } from '../../net/reply.ts';

export const STANDARD_INPUT = '-';

/** An editor's profile holds all its settings and state beside the extensions. */
const MAX_JSON_BYTES = 32 * LIMITS.textBytes;

export interface ImportInput {
  readonly source: SourceText;
  /** Set if the file is not Unicode. How much that matters depends on the file's format. */
  readonly encodingProblem?: Problem;
}

export function requireInput(path: string): void {
  if (path === STANDARD_INPUT) return;
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) throw new UsageError(`There is no file "${path}".`);
}

/** Reads a file to import, as a stream because it may be a pipe. `name` is what problems call the file. */
export async function readInput(
  path: string,
  name: string,
  problems: Problems,
): Promise<ImportInput | undefined> {
  const bytes = await readUpTo(
    path === STANDARD_INPUT ? process.stdin : createReadStream(path),
    MAX_JSON_BYTES,
  );
  const limit = looksLikeJson(decodeText(bytes.subarray(0, 1024)))
    ? MAX_JSON_BYTES
    : LIMITS.textBytes;
  if (bytes.length > limit) {
    problems.error(wholeFile(name), { ...tooLong(limit), fix: 'Split it into several files.' });
    return undefined;
  }
  const found = new Problems();
  const { text } = toSourceText(name, bytes, found) ?? decodeText(bytes);
  if (!text.includes('\0'))
    return { source: new SourceText(name, withoutFence(text)), encodingProblem: found.list[0] };
  problems.error(wholeFile(name), {
    code: 'not-imported',
    message: 'This is not a text file.',
    fix: 'Give an archive to "pegboard add". Save a spreadsheet as CSV, and import that.',
  });
  return undefined;
}

/** Removes a Markdown code fence around a whole file. The lines keep their numbers. */
function withoutFence(text: string): string {
  const [before, inside, after, ...more] = text.split(/^```.*$/m);
  const isWhole = before?.trim() === '' && after?.trim() === '' && more.length === 0;
  return isWhole ? before + (inside ?? '') : text;
}
