import type { Finding, Location } from '../../model/problem.ts';

/** The usual mistakes, recognised by the text around the error. The first match wins. */
const MISTAKES: readonly [pattern: RegExp, fix: string][] = [
  [/^(<{7}|={7}|>{7})/m, 'Resolve the merge conflict and remove its markers.'],
  [/^ *\t/m, 'Indent with spaces: with these tabs, the levels have no one meaning.'],
  [/^```/m, 'Remove the ``` lines, which came along from a Markdown page.'],
  [
    /(^ *|[-:])\u00a0/m,
    'Replace the no-break space, on this line or just above, with a plain one.',
  ],
  [/[^\P{Cc}\n\t]/u, 'Remove the control character, and save the file as UTF-8.'],
  [/^[- ]*[-\w]+: +[^"'\s].*:( .*)?$(?!\n)/m, 'Put the value in quotes: it contains a colon.'],
  [/: +[@`%].*$(?!\n)/m, 'Put the value in quotes: YAML reserves its first character.'],
  [/^ *[-\w]+:[^\s/]/m, 'Put a space after the colon.'],
];

/** Keeps the patterns quick on a file that is one enormous line. */
const EXAMINED_LENGTH = 500;

export function explainSyntaxError(reason: string, at: Location): Finding {
  const nearby = at.excerpt.map((line) => line.slice(0, EXAMINED_LENGTH)).join('\n');
  return {
    code: 'yaml-syntax',
    message: `This is not valid YAML: ${reason}.`,
    fix:
      MISTAKES.find(([pattern]) => pattern.test(nearby))?.[1] ??
      'Check the indentation, quotes and brackets of this line and the ones above it.',
  };
}
