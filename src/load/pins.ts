import { posix } from 'node:path';
import type { Entry, Pin } from '../model/registry.ts';
import { didYouMean } from '../model/suggest.ts';
import { quote, sameIgnoringCase } from '../model/text.ts';
import { compareVersions } from '../model/versions.ts';
import type { RegistryFolder } from './folder.ts';

export interface VersionFolder {
  readonly name: string;
  /** Absent when the folder's entry could not be read. */
  readonly entry?: Entry;
}

const VERSIONS_SHOWN = 8;

/** Reads a `latest.txt`, which names one of the version folders beside it. */
export function loadPin(
  folder: RegistryFolder,
  path: string,
  versions: readonly VersionFolder[],
): Pin | undefined {
  const source = folder.readText(path);
  if (!source) return undefined;

  const [line, extra] = source.text.matchAll(/^([^\S\n]*)([^#\s].*)$/gm);
  const locate = (match: RegExpExecArray) => source.locate(match.index + (match[1]?.length ?? 0));
  if (extra) {
    folder.problems.error(locate(extra), {
      code: 'invalid-value',
      message: `${posix.basename(path)} names one version, but this is a second line.`,
      fix: 'Keep only the line with the version that "latest" should be.',
    });
    return undefined;
  }
  // `echo "1.0" > latest.txt` keeps the quotes on Windows.
  const version = (line?.[2] ?? '').trim().replace(/^(["'])(.*)\1$/, '$2');
  const at = line ? locate(line) : source.locate(0);
  const target = versions.find(({ name }) => sameIgnoringCase(name, version));
  if (target) return target.entry && { release: target.entry.release, at };

  const names = versions.map(({ name }) => name).sort((a, b) => compareVersions(b, a));
  const choices = `${didYouMean(version, names)}Name one of ${names.slice(0, VERSIONS_SHOWN).join(', ')}, or delete this file to use the highest.`;
  folder.problems.error(at, {
    code: 'dangling-pin',
    message: version
      ? `There is no version ${quote(version)} beside this file.`
      : 'This file is empty.',
    fix: names.length > 0 ? choices : 'Delete this file: no version lies beside it.',
  });
  return undefined;
}
