// What differs between the files of two releases, in words.
import { wordsFor } from '../../model/capabilities.ts';
import { formatBytes } from '../../model/quantities.ts';
import type { Difference } from '../../model/schemas/difference.ts';
import { groupBy } from '../../util/collections.ts';
import { count, grouped } from '../../util/text.ts';
import { isInLibrary } from '../file-names.ts';
import { listing, type Point } from './points.ts';

const cutTo = (shown: number, total: number) => (total > shown ? ` (${grouped(shown)} shown)` : '');

export function changelogPoints({ changelog }: Difference, most: number): Point[] {
  const evidence = changelog.slice(0, most + 5);
  const text = `${count(changelog.length, 'new line')}${cutTo(evidence.length, changelog.length)}`;
  return evidence.length > 0 ? [{ text, evidence }] : [];
}

export function manifestPoints({ manifest, counts }: Difference, most: number): Point[] {
  // Every update has a new version, which the heading names.
  const changes = manifest.filter(({ key }) => key !== 'version');
  const total = counts.manifest - (manifest.length - changes.length);
  const evidence = changes
    .slice(0, 3 * most)
    .map(({ key, from, to }) =>
      from === undefined
        ? `+ ${key}: ${to ?? ''}`
        : to === undefined
          ? `- ${key}: ${from}`
          : `~ ${key}: ${from} → ${to}`,
    );
  const rest =
    total > evidence.length ? ` (${evidence.length} shown; "review --diff" has all)` : '';
  const text = `${count(total, 'change')} to package.json${rest}`;
  return evidence.length > 0 ? [{ text, evidence }] : [];
}

export function usePoints({ uses, counts }: Difference, most: number): Point[] {
  const shown = uses.slice(0, Math.ceil(most / 3));
  const rest = counts.uses - shown.length;
  return [
    ...[...groupBy(shown, (it) => it.capability)].map(([capability, same]) => ({
      text: wordsFor(capability),
      uses: same.map((it) => it.place),
    })),
    ...(rest > 0 ? [{ text: `And ${count(rest, 'more new use')}` }] : []),
  ];
}

export function filePoints(difference: Difference, most: number): Point[] {
  const { files, growth, packages, counts, hasAllStrings } = difference;
  const sized = growth.map(({ file, bytes }) =>
    bytes === 0 ? file : `${file} (${bytes > 0 ? '+' : '-'}${formatBytes(Math.abs(bytes))})`,
  );
  return [
    ...listing('Added:', files.added, most, counts.added),
    ...listing('Removed:', files.removed, most, counts.removed),
    ...listing('Changed:', sized, most, counts.changed),
    ...listing('New libraries:', packages.added, most),
    ...stringPoints(difference, most),
    ...(hasAllStrings ? [] : [{ text: 'Its scripts have more strings than were compared' }]),
  ];
}

function stringPoints({ stringsByFile, stringCount, counts }: Difference, most: number): Point[] {
  const shown = stringsByFile.slice(0, Math.ceil(most / 3));
  const rest = stringCount - shown.reduce((sum, it) => sum + it.count, 0);
  const otherFiles = count(counts.stringsByFile - shown.length, 'other file');
  return [
    ...shown.map(({ file, isReached, count: total, strings }, index) => {
      const evidence = strings.slice(0, index === 0 ? most : 10);
      const whose = !isReached
        ? ' that no entry point reaches'
        : isInLibrary(file)
          ? ' of a library'
          : '';
      const cut = total > evidence.length ? ` (the ${grouped(evidence.length)} most telling)` : '';
      return { text: `${count(total, 'new string')}${whose}${cut}`, file, evidence };
    }),
    ...(rest > 0 ? [{ text: `And ${count(rest, 'new string')} in ${otherFiles}` }] : []),
  ];
}
