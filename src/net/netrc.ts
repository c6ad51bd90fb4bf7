import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../util/decode.ts';
import type { Environment } from '../util/run-options.ts';
import { homeFolder } from '../util/home.ts';

export interface Machine {
  /** In lower case, and with a port if one was written. */
  readonly host: string;
  readonly line: number;
  login?: string;
  password?: string;
}

export interface Netrc {
  readonly path: string;
  readonly machines: readonly Machine[];
  /** The system's code, if the file could not be read. */
  readonly failure?: string;
}

/** A quoted value, with the escapes that curl knows, or a bare word. */
const TOKEN = /"((?:[^"\\]|\\.)*)"|\S+/g;
const ESCAPES: Readonly<Partial<Record<string, string>>> = { n: '\n', r: '\r', t: '\t' };

export function readNetrc({ NETRC, HOME = homeFolder() }: Environment): Netrc {
  const names = process.platform === 'win32' ? ['.netrc', '_netrc'] : ['.netrc'];
  const paths = NETRC ? [NETRC] : names.map((name) => join(HOME, name));
  let failure: string | undefined;
  for (const path of paths) {
    try {
      return { path, machines: parseNetrc(decodeText(readFileSync(path)).text) };
    } catch (error) {
      failure = (error as NodeJS.ErrnoException).code;
    }
  }
  // Most people have no such file, and that is no fault unless they named one.
  return {
    path: paths[0] ?? '',
    machines: [],
    failure: !NETRC && failure === 'ENOENT' ? undefined : failure,
  };
}

/** The `default` entry is left out: it would give its password to any host that an entry names. */
function parseNetrc(text: string): Machine[] {
  const machines: Machine[] = [];
  let current: Machine | undefined;
  let key: string | undefined;
  let isInMacro = false;
  for (const [index, line] of text.split('\n').entries()) {
    // A macro runs to the next empty line.
    isInMacro &&= line.trim() !== '';
    for (const [word, quoted] of isInMacro ? [] : line.matchAll(TOKEN)) {
      const value = quoted?.replace(/\\(.)/g, (_, next: string) => ESCAPES[next] ?? next) ?? word;
      if (key === undefined) {
        const keyword = word.toLowerCase();
        isInMacro = keyword === 'macdef';
        if (isInMacro || word.startsWith('#')) break;
        if (keyword === 'default') current = undefined;
        else if (['machine', 'login', 'password', 'account'].includes(keyword)) key = keyword;
        continue;
      }
      if (key === 'machine')
        machines.push((current = { host: value.toLowerCase(), line: index + 1 }));
      else if (current && (key === 'login' || key === 'password')) current[key] = value;
      key = undefined;
    }
  }
  return machines;
}
