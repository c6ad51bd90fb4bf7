import type { CodePlace } from '../../model/schemas/inspection.ts';
import { getOrInsert, groupBy } from '../../util/collections.ts';
import { once } from '../../util/once.ts';
import { maskEvidence, MASKED_LENGTH, toCodeLine, toEvidence } from '../evidence.ts';

/** A longer line is minified, and is shown in part. */
const LONGEST_LINE = 200;
const LINES_AROUND = 2;
const [CHARACTERS_BEFORE, CHARACTERS_AFTER] = [140, 220];
/** How esbuild and webpack say, in a bundle that is not minified, which file the code below came from. */
const BUNDLED_FILE =
  /^ *(?:\/\/ |\/\*\*\*\/ "|;\/\/ (?:CONCATENATED MODULE: )?)([-\w@./+]{1,300}\.\w{2,4})(?:":)?$/gm;

const STRING_CONSTANT = /= ?("[^"\n]{3,200}"|'[^'\n]{3,200}')(?=[,;\r\n])/g;
const MOST_CONSTANTS = 50;

/** The text of one file of an archive, which turns an offset into a place that can be shown. */
export class SourceFile {
  readonly name: string;
  readonly text: string;
  readonly #lineStarts = once(() => {
    const starts = [0];
    for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1))
      starts.push(at + 1);
    return starts;
  });
  readonly #bundled = once(() => {
    const marks = this.text.includes('node_modules/') ? [...this.text.matchAll(BUNDLED_FILE)] : [];
    return { starts: marks.map((it) => it.index), paths: marks.map(([, path = '']) => path) };
  });

  readonly #constants = once(() => {
    const matches = [...this.text.matchAll(STRING_CONSTANT)];
    return groupBy(
      matches,
      ({ index }) => /[\w$.]*(?= ?$)/.exec(this.text.slice(Math.max(0, index - 60), index))?.[0],
    );
  });
  readonly #isAssignedOnce = new Map<string, boolean>();

  constructor(name: string, text: string) {
    this.name = name;
    this.text = text;
  }

  lineAt(offset: number): number {
    return countUpTo(this.#lineStarts(), offset);
  }

  /** The library that the code at an offset was bundled from, if the bundle says so. */
  libraryAt(offset: number): string | undefined {
    const { starts, paths } = this.#bundled();
    const path = paths[countUpTo(starts, offset) - 1] ?? '';
    return /^.*node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(path)?.[1];
  }

  placeAt(offset: number): CodePlace {
    const line = this.lineAt(offset);
    const library = this.libraryAt(offset);
    const constants = this.#constantsAt(offset);
    const place = {
      file: this.name,
      line,
      ...(library && { library: toCodeLine(library) }),
      ...(constants.length > 0 && { constants }),
    };
    const [start, end] = this.#boundsOf(line);
    if (end - start > LONGEST_LINE) {
      const excerpt = this.#partOfLine(start, offset, end);
      return { ...place, column: offset - start + 1, firstLine: line, excerpt };
    }
    const isShort = (it: number) => {
      const [from, to] = this.#boundsOf(it);
      return from < this.text.length && to - from <= LONGEST_LINE;
    };
    let [firstLine, lastLine] = [line, line];
    while (firstLine > Math.max(1, line - LINES_AROUND) && isShort(firstLine - 1)) firstLine--;
    while (lastLine < line + LINES_AROUND && isShort(lastLine + 1)) lastLine++;
    const lines = this.text
      .slice(this.#boundsOf(firstLine)[0], this.#boundsOf(lastLine)[1])
      .split('\n')
      .map((it) => toCodeLine(maskEvidence(it)));
    const indent = Math.min(...lines.filter(Boolean).map((it) => it.search(/\S/)));
    return { ...place, firstLine, excerpt: lines.map((it) => it.slice(indent)).join('\n') };
  }

  /** What the names in a call's arguments stand for, as far as the file gives each one string and nothing else. */
  #constantsAt(offset: number): string[] {
    const [call = ''] = this.text.slice(offset, offset + CHARACTERS_AFTER).split(/[;{]|\)[^(]/, 1);
    const names = new Set(call.match(/(?<=[(,[+] ?)[A-Za-z_$][\w$]+(?=$|[,)\]+ ])/g));
    return [...names].flatMap((name) => {
      const [match, other] = this.#constants().get(name) ?? [];
      if (!match || other) return [];
      const isConstant = getOrInsert(this.#isAssignedOnce, name, () => {
        // Each check reads the whole file.
        if (this.#isAssignedOnce.size >= MOST_CONSTANTS) return false;
        const assignment = new RegExp(`(?<![\\w$.])${name.replaceAll('$', '\\$')} ?=(?![=>])`, 'g');
        return this.text.match(assignment)?.length === 1;
      });
      return isConstant ? toEvidence(`${name} = ${match[1] ?? ''}`) : [];
    });
  }

  #boundsOf(line: number): [start: number, end: number] {
    const starts = this.#lineStarts();
    return [starts[line - 1] ?? this.text.length, (starts[line] ?? this.text.length + 1) - 1];
  }

  /** More is masked than is shown, so that no cut makes a secret unrecognisable. */
  #partOfLine(start: number, offset: number, end: number): string {
    const from = Math.max(start, offset - MASKED_LENGTH);
    const before = maskEvidence(this.text.slice(from, offset));
    const whole = maskEvidence(this.text.slice(from, Math.min(end, offset + MASKED_LENGTH)));
    const [first, last] = [before.length - CHARACTERS_BEFORE, before.length + CHARACTERS_AFTER];
    const shown = toCodeLine(whole.slice(Math.max(0, first), last)).trim();
    return `${first > 0 ? '…' : ''}${shown}${last < whole.length ? '…' : ''}`;
  }
}

/** How many of the ascending numbers are at most `limit`. */
function countUpTo(numbers: readonly number[], limit: number): number {
  let [low, high] = [0, numbers.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((numbers[middle] ?? 0) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
