import { globMatcher } from '../util/glob.ts';
import type { FileType } from './schemas/api.ts';
import { endsOf } from './search-terms.ts';

const MAX_LINE_LENGTH = 1000;

/** Finds the languages of a file as an editor does: by its name, a pattern, its end, or its first line. */
export class FileTypes {
  readonly #all: readonly FileType[];
  readonly #byName = new Map<string, FileType[]>();
  readonly #byEnd = new Map<string, FileType[]>();
  readonly #patterns: readonly {
    type: FileType;
    isForPath: boolean;
    matches: (path: string) => boolean;
  }[];
  #lineTests: Promise<(readonly [FileType, (line: string) => boolean])[]> | undefined;

  constructor(all: readonly FileType[]) {
    const file = (map: Map<string, FileType[]>, key: string, type: FileType) =>
      map.set(key, [...(map.get(key) ?? []), type]);
    this.#all = all;
    for (const type of all) {
      for (const name of type.filenames) file(this.#byName, name.toLowerCase(), type);
      for (const end of type.extensions)
        file(this.#byEnd, end.toLowerCase().replace(/^\.?/, '.'), type);
    }
    this.#patterns = all.flatMap((type) =>
      type.filenamePatterns.map((glob) => ({
        type,
        isForPath: glob.includes('/'),
        matches: globMatcher(glob),
      })),
    );
  }

  /** The file types that match a path or a bare file name, the most specific first. */
  forPath(path: string): FileType[] {
    const slashed = path.replaceAll('\\', '/');
    const name = slashed.slice(slashed.lastIndexOf('/') + 1).toLowerCase();
    const byPattern = this.#patterns
      .filter((it) => it.matches(it.isForPath ? slashed : name))
      .map((it) => it.type);
    const byEnd = endsOf(name).flatMap((end) => this.#byEnd.get(end) ?? []);
    return [...new Set([...(this.#byName.get(name) ?? []), ...byPattern, ...byEnd])];
  }

  async forFirstLine(text: string): Promise<FileType[]> {
    // The expressions come from archives, so they run on RE2, which cannot be made to hang.
    this.#lineTests ??= import('re2js').then(({ RE2JS }) =>
      this.#all.flatMap((type) =>
        type.firstLines.flatMap((source) => {
          try {
            const pattern = RE2JS.compile(source);
            return [[type, (line: string) => pattern.matcher(line).find()] as const];
          } catch {
            return [];
          }
        }),
      ),
    );
    const [line = ''] = text
      .replace(/^\ufeff/, '')
      .slice(0, MAX_LINE_LENGTH)
      .split(/\r?\n/);
    return [
      ...new Set((await this.#lineTests).filter(([, test]) => test(line)).map(([type]) => type)),
    ];
  }
}
