// What differs between the files of two archives.
import type { ReleaseChanges } from '../model/review.ts';
import { groupBy, without } from '../util/collections.ts';
import type { ArchiveDetails } from './details.ts';
import { toEvidence } from './evidence.ts';

export type Difference = Pick<
  ReleaseChanges,
  'files' | 'growth' | 'packages' | 'strings' | 'stringCount' | 'hasAllStrings' | 'changelog'
>;

const MOST_STRINGS = 500;
const MOST_CHANGELOG_LINES = 100;
const PACKAGE = /^(.*\/)?node_modules\/(@[^/]+\/)?[^/]+(?=\/)/;

/** What makes a string worth reading, by weight. The weights add up. */
const TELLING: readonly (readonly [number, RegExp])[] = [
  [8, /\.ssh|id_rsa|\.aws|\.npmrc|\.netrc|wallet|keychain|Login Data|\/etc\/(passwd|shadow)/i],
  [8, /\b(curl|wget|npx|powershell|pwsh|cmd\.exe|osascript|chmod|sudo|rm -\w*r|sh -c|schtasks)\b/i],
  [6, /\b(https?|wss?|ftp):\/\/|\b\d{1,3}(\.\d{1,3}){3}\b/],
  [5, /^(node:)?(child_process|https?|net|vm|fs|os)$|\.(exe|dll|ps1|sh|bat|node)$/],
  [5, /\p{Default_Ignorable_Code_Point}{2}|^[A-Za-z0-9+/]{60,}=*( \d+)?$|\b0x[\da-f]{40}\b/iu],
  [3, /\b(delete|wipe|erase|destroy|upload|bypass|exfiltrate)\b|(^| )--\w/i],
  [2, /password|secret|token|credential|cookie/i],
  [1, /\S \S+ \S|^~?\/\w+\//],
];

/** `pairs` has one item for each platform's build. */
export function differenceOf(
  pairs: readonly (readonly [is: ArchiveDetails, was: ArchiveDetails])[],
): Difference {
  const inAny = (pick: (is: ArchiveDetails, was: ArchiveDetails) => string[]) => [
    ...new Set(pairs.flatMap(([is, was]) => pick(is, was))),
  ];
  const names = ({ files }: ArchiveDetails) => files.map(({ name }) => name);
  const lines = ({ changelog }: ArchiveDetails) =>
    changelog
      .split('\n')
      .map((it) => it.trim())
      .filter(Boolean);
  const added = inAny((is, was) => without(names(is), names(was)));
  const growth = pairs.flatMap(([is, was]) => changedFiles(is, was));
  const changed = [...new Set(growth.map(({ file }) => file))];
  const strings = inAny((is, was) => without(is.strings, was.strings));
  return {
    files: { added, removed: inAny((is, was) => without(names(was), names(is))), changed },
    growth: [...new Map(growth.map((it) => [it.file, it])).values()].sort(
      (a, b) => Math.abs(b.bytes) - Math.abs(a.bytes),
    ),
    packages: packagesAmong(added, changed),
    strings: mostTelling(strings),
    stringCount: strings.length,
    hasAllStrings: pairs.flat().every((it) => it.hasAllStrings),
    changelog: inAny((is, was) => without(lines(is), lines(was)))
      .slice(0, MOST_CHANGELOG_LINES)
      .map((line) => toEvidence(line, 300)),
  };
}

function changedFiles(is: ArchiveDetails, was: ArchiveDetails): Difference['growth'] {
  const before = new Map(was.files.map((it) => [it.name, it]));
  return is.files.flatMap(({ name, size, sha256 }) => {
    const old = before.get(name);
    return old && old.sha256 !== sha256 ? { file: name, bytes: size - old.size } : [];
  });
}

/** The libraries that were added, and those whose files changed while their package.json did not. */
function packagesAmong(
  added: readonly string[],
  changed: readonly string[],
): Difference['packages'] {
  const byPackage = groupBy([...added, ...changed], (file) => PACKAGE.exec(file)?.[0] ?? '');
  byPackage.delete('');
  const isNew = new Set(added);
  const nameOf = (folder: string) => folder.replace(/.*node_modules\//, '');
  return {
    added: [...byPackage.keys()].filter((it) => isNew.has(`${it}/package.json`)).map(nameOf),
    altered: [...byPackage]
      .filter(([folder, files]) => !files.includes(`${folder}/package.json`))
      .map(([folder]) => nameOf(folder)),
  };
}

function mostTelling(strings: readonly string[]): string[] {
  const weightOf = (text: string) =>
    TELLING.reduce((sum, [weight, pattern]) => sum + (pattern.test(text) ? weight : 0), 0);
  const shown = strings
    .map((text) => ({ text, weight: weightOf(text) }))
    .sort((a, b) => b.weight - a.weight)
    .slice(0, MOST_STRINGS)
    .map(({ text }) => toEvidence(text, 300));
  return [...new Set(shown)].filter(Boolean);
}
