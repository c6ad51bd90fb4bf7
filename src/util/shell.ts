/** Joins arguments into a POSIX command line in which each stays one literal word. */
export function shellJoin(words: readonly string[]): string {
  return words
    .map((word) => (/^[-\w./:@%+,]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`))
    .join(' ');
}
