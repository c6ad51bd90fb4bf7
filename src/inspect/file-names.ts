// What the path of a file in an extension says about it.
import { groupBy, without } from '../util/collections.ts';

const LIBRARY_FOLDER = /^(.*\/)?node_modules\/(@[^/]+\/)?[^/]+\//;
const FOR_DEVELOPERS =
  /(^|\/)(tests?|__tests__|__mocks__|spec|e2e|fixtures?|examples?|samples?|benchmarks?|docs?|coverage|\.\w[^/]*)\/|[./](test|spec|config|conf)\.[cm]?js$|(^|\/)(gulpfile|gruntfile|esbuild|\.[^/]*)\.[cm]?js$/i;
/** A version, a date, a build number or a hash, with its qualifier: `1.0.0.z20250220-1644`, `3.2-SNAPSHOT`. */
const VERSION =
  /(?:v?\d+(?:\.\d+)+|(?<![a-z])[\da-f]{7,}(?![a-z]))(?:[-_.+]?(?:[a-z]?\d+(?![a-z])|[\da-f]{7,}|(?:snapshot|final|release|alpha|beta|rc|m)\d*(?![a-z])))*/gi;

/** The folder of the package in node_modules that a file belongs to, with its slash. Empty for an own file. */
export function libraryFolderOf(file: string): string {
  return LIBRARY_FOLDER.exec(file)?.[0] ?? '';
}

export function isInLibrary(file: string): boolean {
  return file.includes('node_modules/') && libraryFolderOf(file) !== '';
}

/** Whether a file is, by its name, a test, an example or a part of its package's own build. */
export function isForDevelopers(file: string): boolean {
  return FOR_DEVELOPERS.test(file.slice(libraryFolderOf(file).length));
}

/** A file's name without what changes from one release to the next. */
export function stemOf(file: string): string {
  return file.startsWith('…') ? file : file.replace(VERSION, '*');
}

/**
 * The new files that take the place of one that is gone, each with that one. `server-1.3/tool` replaces
 * `server-1.2/tool`, and `bin/tool` replaces `out/tool`.
 */
export function findRenames(
  files: readonly string[],
  before: readonly string[],
): Map<string, string> {
  const renames = new Map<string, string>();
  for (const keyOf of [stemOf, (it: string) => stemOf(it.slice(it.lastIndexOf('/') + 1))]) {
    const gone = groupBy(without(before, [...files, ...renames.values()]), keyOf);
    for (const file of without(files, [...before, ...renames.keys()])) {
      const old = gone.get(keyOf(file))?.pop();
      if (old !== undefined) renames.set(file, old);
    }
  }
  return renames;
}
