import { join, relative, sep } from 'node:path';
import { printable, type Printable } from './text.ts';

/** A workflow command, which GitHub Actions shows on the line in a pull request. */
export function formatAnnotation(problem: Printable, registry: string): string {
  const { line, column, severity, code, message, fix } = problem;
  const file = relative('.', join(registry, problem.file)).replaceAll(sep, '/');
  const escape = (text: string, special: RegExp) =>
    printable(text).replace(special, encodeURIComponent);
  const properties = `file=${escape(file, /[%:,]/g)},line=${line},col=${column},title=${code}`;
  return `::${severity === 'note' ? 'notice' : severity} ${properties}::${escape(message, /%/g)}%0A${escape(fix, /%/g)}`;
}
