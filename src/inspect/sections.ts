// A review in words. The terminal, the Markdown report and the site each draw these sections.
import { wordsFor } from '../model/capabilities.ts';
import { formatBytes } from '../model/quantities.ts';
import type { ReleaseChanges, ReleaseReview } from '../model/review.ts';
import { count, grouped, visible } from '../util/text.ts';

/** Only `text` is our own. The rest comes from an archive, and has nothing unseen in it. */
export interface Point {
  readonly text: string;
  readonly names?: readonly string[];
  /** How many further names there are. */
  readonly more?: number;
  readonly file?: string;
  readonly evidence?: readonly string[];
}

export interface Section {
  readonly kind: 'alarms' | 'changes' | 'files' | 'abilities';
  readonly title: string;
  readonly points: readonly Point[];
}

/** `most` is the number of items that a list shows. */
export function sectionsOf(review: ReleaseReview, most = 10): Section[] {
  const { alarms, changes, unread } = review;
  const listing = (text: string, names: readonly string[]): Point[] =>
    names.length > 0
      ? [{ text, names: names.slice(0, most), more: Math.max(0, names.length - most) }]
      : [];
  const since = changes?.since ? `since ${changes.since}` : 'with no release left to compare with';
  const sections: Section[] = [
    {
      kind: 'alarms',
      title: 'Alarms',
      points: alarms.map(({ code, file, evidence }) => ({
        text: wordsFor(code),
        file,
        evidence: [evidence],
      })),
    },
    {
      kind: 'changes',
      title: `What changed ${since}`,
      points: changes ? changePoints(review, changes, listing) : [],
    },
    {
      kind: 'files',
      title: `Files ${since}`,
      points: changes?.hasFiles ? filePoints(changes, listing, most) : [],
    },
    {
      kind: 'abilities',
      title: 'What it can do',
      points: [
        ...review.capabilities.map((name) => ({
          text: wordsFor(name),
          ...sighting(review, 'capability', name),
        })),
        ...listing('Has compiled code in', review.binaries),
        ...listing('Names these hosts:', review.hosts),
        ...unread
          .slice(0, most)
          .map(({ file, reason }) => ({ text: 'Not read in full', file, evidence: [reason] })),
        ...listing(
          'Also not read in full:',
          unread.slice(most).map(({ file }) => file),
        ),
      ],
    },
  ];
  return sections
    .filter(({ points }) => points.length > 0)
    .map((it) => ({ ...it, title: visible(it.title), points: it.points.map(toVisible) }));
}

type ListPoints = (text: string, names: readonly string[]) => Point[];

function changePoints(
  review: ReleaseReview,
  changes: ReleaseChanges,
  listing: ListPoints,
): Point[] {
  const { gained, uploader, verified, hosts } = changes;
  const located = hosts.slice(0, 5).filter((it) => sighting(review, 'host', it).file);
  return [
    ...(uploader
      ? [{ text: 'Another account uploaded it:', evidence: [`${uploader.from} → ${uploader.to}`] }]
      : []),
    ...(verified
      ? [{ text: `Open VSX ${verified.to ? 'now' : 'no longer'} calls its uploader verified` }]
      : []),
    ...gained.map((name) => ({
      text: `New: ${wordsFor(name)}`,
      ...sighting(review, 'capability', name),
    })),
    ...listing('New compiled code in', changes.binaries),
    ...listing('New files that could not be read:', changes.unread),
    ...listing('Newly installs', changes.dependencies),
    ...located.map((name) => ({
      text: 'Newly names the host',
      names: [name],
      ...sighting(review, 'host', name),
    })),
    ...listing(
      'Newly names these hosts:',
      hosts.filter((it) => !located.includes(it)),
    ),
  ];
}

function filePoints(changes: ReleaseChanges, listing: ListPoints, most: number): Point[] {
  const { files, growth, packages, strings, stringCount, changelog } = changes;
  const quoting = (text: string, lines: readonly string[]): Point[] =>
    lines.length > 0 ? [{ text, evidence: lines.slice(0, most) }] : [];
  const sized = growth.map(({ file, bytes }) =>
    bytes === 0 ? file : `${file} (${bytes > 0 ? '+' : '-'}${formatBytes(Math.abs(bytes))})`,
  );
  const cut = (all: number) => (all > most ? ` (${grouped(most)} shown)` : '');
  return [
    ...listing('Added:', files.added),
    ...listing('Removed:', files.removed),
    ...listing('Changed:', sized),
    ...listing('New libraries:', packages.added),
    ...listing('Libraries that changed while their package.json did not:', packages.altered),
    ...quoting(
      `${count(stringCount, 'new string')}, the most telling first${cut(stringCount)}`,
      strings,
    ),
    ...(changes.hasAllStrings
      ? []
      : [{ text: 'Its scripts have more strings than were compared' }]),
    ...quoting(`New in its changelog${cut(changelog.length)}`, changelog),
  ];
}

function sighting(
  { evidence }: ReleaseReview,
  kind: string,
  name: string,
): Pick<Point, 'file' | 'evidence'> {
  const found = evidence.find((it) => it.kind === kind && it.name === name);
  return found ? { file: found.file, evidence: [found.evidence] } : {};
}

/** Escapes invisible characters. Inspection already did, but anyone can edit a lock. */
function toVisible({ text, names, more, file, evidence }: Point): Point {
  return {
    text: visible(text),
    names: names?.map(visible),
    more,
    file: file && visible(file),
    evidence: evidence?.map(visible),
  };
}

/** The caveat that ends every review, so that no one takes an empty review as proof of safety. */
export function caveatOf({ archives, capabilities }: ReleaseReview): string {
  if (archives.length === 0) return 'It has no archive that was read. Container images are not.';
  const lead = capabilities.length === 0 ? 'No code was found in it. ' : '';
  return `${lead}This comes from reading its files, not from running them, so it may do more than is shown.`;
}
