import { decodeText } from '../util/decode.ts';
import type { Finding, Problems } from '../model/problem.ts';
import { formatLimit } from '../model/quantities.ts';
import { SourceText } from './source-text.ts';

export function tooLong(maxBytes: number): Finding {
  return {
    code: 'limit-exceeded',
    message: `This file is over the limit of ${formatLimit(maxBytes)}.`,
    fix: 'Shorten it, or move it away if it is not meant for Pegboard.',
  };
}

/** The text of a file that someone saved, or nothing once the reason has been reported. */
export function toSourceText(
  file: string,
  bytes: Uint8Array,
  problems: Problems,
): SourceText | undefined {
  const { text, guess } = decodeText(bytes);
  const source = new SourceText(file, text);
  if (guess && !guess.isPlausible) {
    problems.error(source.locate(guess.offset), {
      code: 'encoding',
      message: 'This file is not UTF-8, and its encoding cannot be told from its bytes.',
      fix: 'Open it in the encoding that it was written in, and save it as UTF-8.',
    });
    return undefined;
  }
  if (guess) {
    problems.warning(source.locate(guess.offset), {
      code: 'encoding',
      message: 'This file is not UTF-8, so it is read as Windows-1252.',
      fix: 'Check the marked character, then save the file as UTF-8.',
    });
  }
  return source;
}
