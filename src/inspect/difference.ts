// What differs between the files of two archives.
import { NOTED_CAPABILITIES } from '../model/capabilities.ts';
import type { Difference } from '../model/schemas/difference.ts';
import { distinctBy, groupBy, without } from '../util/collections.ts';
import type { ArchiveDetails } from './details.ts';
import { toEvidence } from './evidence.ts';
import { findAltered } from './compare.ts';
import type { CodePlace } from '../model/schemas/inspection.ts';
import { findRenames, isInLibrary } from './file-names.ts';
import { manifestChanges } from './manifest-changes.ts';
import { weightOf } from './telling.ts';

type Pair = readonly [is: ArchiveDetails, was: ArchiveDetails];

const MOST_STRINGS = 500;
const MOST_STRINGS_OF_A_FILE = 50;
const MOST_FILES_WITH_STRINGS = 100;
const MOST_MANIFEST_CHANGES = 2000;
const MOST_USES = 50;
const MOST_BINARIES = 10;
const MOST_CHANGELOG_LINES = 100;
/** A new use of these is worth reading, though the baseline had them too. */
const WATCHED = [
  'process',
  'terminal',
  'powershell',
  'credentials',
  'install-extensions',
  'eval',
  'network',
];

/** `pairs` has one item for each platform's build. */
export function differenceOf(pairs: readonly Pair[]): Difference {
  const inAny = <Item>(pick: (is: ArchiveDetails, was: ArchiveDetails) => Item[]) =>
    distinctBy(
      pairs.flatMap(([is, was]) => pick(is, was)),
      (it) => (typeof it === 'string' ? it : JSON.stringify(it)),
    );

  const files = pairs.map(([is, was]) => pairFiles(is, was));
  const [added = [], removed = []] = (['added', 'removed'] as const).map((key) =>
    ownFirst([...new Set(files.flatMap((it) => it[key].map(({ name }) => name)))]),
  );
  const growth = distinctBy(
    files
      .flatMap((it) => it.changed)
      .map(([is, was]) => ({ file: is.name, bytes: is.size - was.size })),
    (it) => it.file,
  );
  const changed = growth.map(({ file }) => file);
  const manifest = inAny((is, was) => manifestChanges(was.manifest, is.manifest));
  const uses = inAny(newUses);
  const strings = newStrings(pairs);
  return {
    manifest: manifest.slice(0, MOST_MANIFEST_CHANGES),
    uses: uses.slice(0, MOST_USES),
    addedBinaries: distinctBy(
      pairs.flatMap(([is], index) => binariesAmong(files[index]?.added ?? [], is)),
      (it) => it.file,
    ),
    files: { added, removed, changed },
    growth: growth.sort((a, b) => Math.abs(b.bytes) - Math.abs(a.bytes)),
    packages: {
      added: inAny((is, was) => without(libraryNames(is), libraryNames(was))),
      altered: inAny((is, was) => findAltered(is.libraries, was.libraries).map(nameOfLibrary)),
    },
    strings: mostTelling(
      strings.flatMap((it) => it.weighed),
      MOST_STRINGS,
    ),
    stringsByFile: strings
      .slice(0, MOST_FILES_WITH_STRINGS)
      .map(({ file, isReached, weighed }) => ({
        file,
        isReached,
        count: weighed.length,
        strings: mostTelling(weighed, MOST_STRINGS_OF_A_FILE),
      })),
    stringCount: strings.reduce((sum, it) => sum + it.weighed.length, 0),
    hasAllStrings: pairs.flat().every((it) => it.hasAllStrings),
    changelog: inAny(newInChangelog)
      .slice(0, MOST_CHANGELOG_LINES)
      .map((line) => toEvidence(line, 300)),
    counts: {
      manifest: manifest.length,
      uses: uses.length,
      added: added.length,
      removed: removed.length,
      changed: changed.length,
      stringsByFile: strings.length,
    },
  };
}

/** As much of a difference as a pull request or a page shows, which is what a review record keeps. */
export function abridge(difference: Difference): Difference {
  const { manifest, uses, files, growth, packages, stringsByFile, changelog } = difference;
  const cut = <Item>(items: readonly Item[], most = 10) => items.slice(0, most);
  return {
    ...difference,
    manifest: cut(manifest, 30),
    uses: cut(uses, 5),
    addedBinaries: cut(difference.addedBinaries, 5),
    files: {
      added: cut(files.added),
      removed: cut(files.removed),
      changed: cut(growth).map((it) => it.file),
    },
    growth: cut(growth),
    packages: { added: cut(packages.added, 100), altered: cut(packages.altered, 100) },
    strings: [],
    stringsByFile: cut(stringsByFile, 4).map((it) => ({ ...it, strings: cut(it.strings) })),
    changelog: cut(changelog, 30),
  };
}

export type ArchiveFile = ArchiveDetails['files'][number];

/** A file that only has a new version or hash in its name counts as changed, even if its bytes are the same. */
export function pairFiles(is: ArchiveDetails, was: ArchiveDetails) {
  const before = new Map(was.files.map((it) => [it.name, it]));
  const renames = findRenames(
    is.files.map(({ name }) => name),
    [...before.keys()],
  );
  const pairs = is.files.map((it) => [it, before.get(renames.get(it.name) ?? it.name)] as const);
  const kept = new Set(pairs.map(([, old]) => old?.name));
  return {
    added: pairs.flatMap(([file, old]) => (old ? [] : file)),
    removed: was.files.filter(({ name }) => !kept.has(name)),
    changed: pairs.flatMap(([file, old]): [is: ArchiveFile, was: ArchiveFile][] =>
      old && (old.sha256 !== file.sha256 || old.name !== file.name) ? [[file, old]] : [],
    ),
  };
}

/** The baseline may have no changelog, so the part from its version's heading on is left out too. */
function newInChangelog(is: ArchiveDetails, was: ArchiveDetails): string[] {
  const [now = [], before = []] = [is, was].map(({ changelog }) =>
    changelog
      .split('\n')
      .map((it) => it.trim())
      .filter(Boolean),
  );
  const isOfBaseline = (line: string) =>
    line.startsWith('#') && /\d+\.\d+[-.\w]*/.exec(line)?.[0] === was.manifest.version;
  return without(
    before.length === 0 && now.some(isOfBaseline) ? now.slice(0, now.findIndex(isOfBaseline)) : now,
    before,
  );
}

/** Those that the code names come first. */
function binariesAmong(
  files: readonly ArchiveFile[],
  { binaries, strings }: ArchiveDetails,
): Difference['addedBinaries'] {
  const sizes = new Map(files.map((it) => [it.name, it.size]));
  function stringsAbout(file: string): string[] {
    const word = /([a-z]{4,})[^/]*$/i
      .exec(file.slice(file.lastIndexOf('/') + 1))?.[1]
      ?.replace(/^lib/, '')
      .toLowerCase();
    const about = word
      ? strings.flatMap((it) => it.strings.filter((text) => text.toLowerCase().includes(word)))
      : [];
    return mostTelling(
      about.map((text) => ({ text, weight: weightOf(text) })),
      4,
    );
  }
  return binaries
    .filter(({ file }) => sizes.has(file))
    .sort((a, b) => Number(!a.uses) - Number(!b.uses))
    .slice(0, MOST_BINARIES)
    .map(({ file, evidence: kind, uses: [place] = [] }) => ({
      file,
      kind,
      size: sizes.get(file) ?? 0,
      place,
      strings: place ? [] : stringsAbout(file),
    }));
}

function ownFirst(files: string[]): string[] {
  return files.sort((a, b) => Number(isInLibrary(a)) - Number(isInLibrary(b)));
}

const nameOfLibrary = (line: string) => line.slice(0, line.lastIndexOf('@'));

function libraryNames({ libraries }: ArchiveDetails): string[] {
  return libraries.map(nameOfLibrary);
}

/** The places that use a capability which the baseline lacks. */
export function placesOfGains(is: ArchiveDetails, was: ArchiveDetails): CodePlace[] {
  const had = new Set([...was.capabilities, ...Object.keys(NOTED_CAPABILITIES)]);
  return is.uses.filter((it) => !had.has(it.name)).map((it) => it.place);
}

function newUses(is: ArchiveDetails, was: ArchiveDetails): Difference['uses'] {
  return WATCHED.flatMap((capability) => {
    const [now = [], before = []] = [is, was].map(({ uses }) =>
      uses.filter((it) => it.name === capability),
    );
    const known = new Set(before.map((it) => it.key));
    return !was.capabilities.includes(capability)
      ? []
      : distinctBy(now, (it) => it.key)
          .filter((it) => !known.has(it.key))
          .map(({ place }) => ({ capability, place }));
  }).sort((a, b) => Number(isOfLibrary(a.place)) - Number(isOfLibrary(b.place)));
}

const isOfLibrary = ({ file, library }: CodePlace) => library !== undefined || isInLibrary(file);

interface Weighed {
  readonly text: string;
  readonly weight: number;
}

/** Own code that is reached comes first, then reached libraries, then the rest; within each, the most telling. */
function newStrings(pairs: readonly Pair[]) {
  const seen = new Set(pairs.flatMap(([, was]) => was.strings.flatMap((it) => it.strings)));
  const reached = new Set(
    pairs.flatMap(([is]) => is.files.filter((it) => it.isReached).map((it) => it.name)),
  );
  const gaining = new Set(
    pairs.flatMap(([is, was]) => placesOfGains(is, was).map((it) => it.file)),
  );
  const found = pairs.flatMap(([is]) =>
    is.strings.flatMap(({ file, strings }) =>
      strings
        .filter((it) => !seen.has(it) && seen.add(it))
        .map((text) => ({ file, text, weight: weightOf(text) })),
    ),
  );
  return [...groupBy(found, (it) => it.file)]
    .map(([file, weighed]) => ({
      file,
      weighed,
      isReached: reached.has(file),
      rank: reached.has(file) ? Number(isInLibrary(file)) : 2 + Number(isInLibrary(file)),
      weight: weighed.reduce((sum, it) => sum + it.weight ** 2, weighed.length),
    }))
    .sort(
      (a, b) =>
        a.rank - b.rank ||
        Number(gaining.has(b.file)) - Number(gaining.has(a.file)) ||
        b.weight - a.weight,
    );
}

function mostTelling(strings: readonly Weighed[], most: number): string[] {
  const shown = strings
    .toSorted((a, b) => b.weight - a.weight)
    .slice(0, most)
    .map(({ text }) => toEvidence(text, 300));
  return [...new Set(shown)].filter(Boolean);
}
