// Files that are read line by line.
import type { Findings } from '../findings.ts';
import { readCommand, readFetchingCommand } from './commands.ts';
import { readLiteral } from './literals.ts';

const COMMENT = /^\s*(#|::|'|@?rem\b)/i;
const SECRET_NAME = /token|secret|passw|key|_pat$|credential/i;

export function readShellScript(text: string, findings: Findings): void {
  // npm writes such a launcher for each program in a library.
  if (/\.psm?1$/i.test(findings.file) && !findings.file.includes('/.bin/'))
    findings.capability('powershell', 'It is a PowerShell script.');
  // The blanks keep each line at its offset.
  for (const { 0: written, index } of text.replaceAll('\\\n', '  ').matchAll(/[^\n]+/g)) {
    const line = written.replace(/ {2,}/g, ' ');
    if (COMMENT.test(line) || findings.isKnownString(line.trim())) continue;
    findings.offset = index;
    readLiteral(line, findings);
    readCommand(line, findings);
    readFetchingCommand(line, findings);
  }
}

/** Raises an alarm with the names in a .env file, never the values. In a library only secret-like names count. */
export function readEnvFile(text: string, findings: Findings): void {
  const names = [...text.matchAll(/^[ \t]*(?:export )?([\w.]+) ?= ?["']?[^\s"']/gm)]
    .map(([, name = '']) => name)
    .filter((name) => !findings.isInLibrary || SECRET_NAME.test(name));
  if (names.length > 0) findings.alarm('secret', `a .env file that sets ${names.join(', ')}`, text);
}
