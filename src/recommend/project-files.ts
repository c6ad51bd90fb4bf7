import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { decodeText } from '../util/decode.ts';
import { UsageError } from '../model/problem.ts';
import { ignoringErrors } from '../util/ignoring-errors.ts';
import { compareText } from '../util/text.ts';

/** Never part of a project, whatever is ignored. */
const SKIPPED = ['.git', 'node_modules'];
export const MAX_FILES = 200_000;

interface Rules {
  readonly folder: string;
  readonly ignore: Ignore;
}

/** The files that git would not ignore, the shallowest first. No link is followed. */
export function listProjectFiles(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`"${path}" is not a folder.`);
  const top = resolve(path);
  const files: string[] = [];
  // A list visits what is added to it while it is walked.
  const folders = [{ folder: top, above: rulesAbove(top) }];
  for (const { folder, above } of folders) {
    const rules = [...rulesIn(folder, '.gitignore'), ...above];
    for (const item of itemsIn(folder)) {
      const full = join(folder, item.name);
      if (SKIPPED.includes(item.name) || isIgnored(full, item.isDirectory(), rules)) continue;
      if (item.isDirectory()) folders.push({ folder: full, above: rules });
      else if (item.isFile() && files.push(slashed(top, full)) === MAX_FILES) return files;
    }
  }
  return files;
}

const slashed = (from: string, to: string) => relative(from, to).replaceAll(sep, '/');

function itemsIn(folder: string) {
  const items = ignoringErrors(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  return items.sort((a, b) => compareText(a.name, b.name));
}

function rulesIn(folder: string, name: string): Rules[] {
  try {
    const text = statSync(join(folder, name)).isFile()
      ? decodeText(readFileSync(join(folder, name))).text
      : '';
    return [{ folder, ignore: ignore({ ignorecase: false, allowRelativePaths: true }).add(text) }];
  } catch {
    return [];
  }
}

/** Those of the repository that the folder lies in, nearest first. None if the folder itself is ignored. */
function rulesAbove(top: string): Rules[] {
  const rules: Rules[] = [];
  for (let folder = top; ; folder = dirname(folder)) {
    if (folder !== top) rules.push(...rulesIn(folder, '.gitignore'));
    if (existsSync(join(folder, '.git'))) {
      const all = [...rules, ...rulesIn(folder, '.git/info/exclude')];
      return folder !== top && isIgnored(top, true, all) ? [] : all;
    }
    if (dirname(folder) === folder) return [];
  }
}

/** The nearest file that has a say decides. */
function isIgnored(path: string, isFolder: boolean, rules: readonly Rules[]): boolean {
  for (const { folder, ignore: own } of rules) {
    const { ignored, unignored } = own.test(slashed(folder, path) + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
}
