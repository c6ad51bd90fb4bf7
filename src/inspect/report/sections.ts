// A review in words. The terminal, the Markdown report and the site each draw these sections.
import { wordsFor, wordsForPower } from '../../model/capabilities.ts';
import { formatBytes } from '../../model/quantities.ts';
import type { EvidenceKind, ReleaseChanges, ReleaseReview } from '../../model/review.ts';
import { without } from '../../util/collections.ts';
import { visible } from '../../util/text.ts';
import { changelogPoints, filePoints, manifestPoints, usePoints } from './difference-points.ts';
import { listing, toVisible, type Point } from './points.ts';

export interface Section {
  readonly kind: 'alarms' | 'changes' | 'changelog' | 'manifest' | 'uses' | 'files' | 'abilities';
  readonly title: string;
  readonly points: readonly Point[];
}

const ONLY_IN = {
  libraries: ' (only its libraries do)',
  unreached: ' (only in files that no entry point reaches)',
};

/** `most` is the number of items that a list shows. */
export function sectionsOf(review: ReleaseReview, most = 10): Section[] {
  const { alarms, changes } = review;
  const since = changes?.since ? `since ${changes.since}` : 'with no release left to compare with';
  const filesSince = changes?.recordedSince ? `since ${changes.recordedSince}` : since;
  const ofFiles = (pointsOf: (changes: ReleaseChanges, most: number) => Point[]) =>
    changes ? pointsOf(changes, most) : [];
  const sections: Section[] = [
    {
      kind: 'alarms',
      title: 'Alarms',
      points: alarms.map(({ code, file, evidence, uses, isApproved }) => ({
        text: wordsFor(code) + (isApproved ? ' (approved in a lower release)' : ''),
        file,
        evidence: [evidence],
        uses,
      })),
    },
    {
      kind: 'changes',
      title: changes?.since
        ? `What changed ${since}`
        : 'What it brings, as no release is left to compare with',
      points: changes ? changePoints(review, changes, most) : [],
    },
    { kind: 'changelog', title: `Its changelog ${filesSince}`, points: ofFiles(changelogPoints) },

    { kind: 'uses', title: 'New uses of what it could do already', points: ofFiles(usePoints) },
    { kind: 'files', title: `Files ${filesSince}`, points: ofFiles(filePoints) },
    { kind: 'manifest', title: `Its manifest ${filesSince}`, points: ofFiles(manifestPoints) },
    { kind: 'abilities', title: 'What it can do', points: abilityPoints(review, most) },
  ];
  return sections
    .filter(({ points }) => points.length > 0)
    .map((it) => ({ ...it, title: visible(it.title), points: it.points.map(toVisible) }));
}

function abilityPoints(review: ReleaseReview, most: number): Point[] {
  const { capabilities, powers, commands, binaries, hosts, unread } = review;
  const isReached = (name: string) => find(review, 'capability', name)?.onlyIn !== 'unreached';
  const reached = capabilities.filter(isReached);
  return [
    ...reached.map((it) => capabilityPoint(review, it)),
    ...powers.slice(0, most).map((it) => powerPoint(review, it)),
    ...listing('Its manifest also has:', powers.slice(most), most),
    ...commands.slice(0, most).map((it) => commandPoint(review, it)),
    ...listing('It also has the commands', commands.slice(most), most),
    ...without(capabilities, reached).map((it) => capabilityPoint(review, it)),
    ...listing('Has compiled code in', binaries, most),
    ...listing('Names these hosts:', hosts, most),
    ...unread
      .slice(0, most)
      .map(({ file, reason }) => ({ text: 'Not read in full', file, evidence: [reason] })),
    ...listing(
      'Also not read in full:',
      unread.slice(most).map(({ file }) => file),
      most,
    ),
  ];
}

function changePoints(review: ReleaseReview, changes: ReleaseChanges, most: number): Point[] {
  const { gained, noted, powers, commands, uploader, verified, hosts } = changes;
  const located = hosts.slice(0, 5).filter((it) => find(review, 'host', it));
  const described = changes.addedBinaries
    .filter((it) => changes.binaries.includes(it.file))
    .slice(0, 5);
  const asNew = (point: Point) => ({ ...point, text: `New: ${point.text}` });
  return [
    ...(uploader
      ? [{ text: 'Another account uploaded it:', names: [`${uploader.from} → ${uploader.to}`] }]
      : []),
    ...(verified
      ? [{ text: `Open VSX ${verified.to ? 'now' : 'no longer'} calls its uploader verified` }]
      : []),
    ...gained.map((it) => asNew(capabilityPoint(review, it))),
    ...powers.slice(0, most).map((it) => asNew(powerPoint(review, it))),
    ...listing('Also new in its manifest:', powers.slice(most), most),
    ...commands.slice(0, most).map((it) => asNew(commandPoint(review, it))),
    ...listing('Also new are the commands', commands.slice(most), most),
    ...changes.libraries.slice(0, most).map((it) => libraryPoint(it, changes, most)),
    ...listing('So have the libraries', changes.libraries.slice(most), most),
    ...described.map(({ file, kind, size, place, strings }) => ({
      text: `New compiled code (${kind}, ${formatBytes(size)}):`,
      names: [file],
      evidence: strings,
      uses: place && [place],
    })),
    ...listing(
      'New compiled code in',
      without(
        changes.binaries,
        described.map((it) => it.file),
      ),
      most,
    ),
    ...listing('New files that could not be read:', changes.unread, most),
    ...listing('Newly installs', changes.dependencies, most),
    ...noted.map((name) => {
      const point = capabilityPoint(review, name);
      return {
        ...point,
        text: `New, but no reason to wait: ${point.text}`,
        uses: point.uses?.slice(0, 1),
        moreUses: undefined,
      };
    }),
    ...located.map((name) => ({
      text: 'Newly names the host',
      names: [name],
      ...seenAt(review, 'host', name),
    })),
    ...listing('Newly names these hosts:', without(hosts, located), most),
    ...(changes.isPartial
      ? [
          {
            text: 'Its powers, commands and libraries were not compared, because older rules read its baseline and that archive is gone',
          },
        ]
      : []),
  ];
}

function capabilityPoint(review: ReleaseReview, name: string): Point {
  const { onlyIn } = find(review, 'capability', name) ?? {};
  return {
    text: wordsFor(name) + (onlyIn ? ONLY_IN[onlyIn] : ''),
    ...seenAt(review, 'capability', name),
  };
}

function powerPoint(review: ReleaseReview, name: string): Point {
  return { text: `${wordsForPower(name)}:`, names: [name], ...seenAt(review, 'power', name) };
}

function commandPoint(review: ReleaseReview, name: string): Point {
  const { onlyIn } = find(review, 'command', name) ?? {};
  const text = `Has a command that fetches and runs code${onlyIn ? ONLY_IN[onlyIn] : ''}:`;
  return { text, names: [name], ...seenAt(review, 'command', name) };
}

function libraryPoint(label: string, { files }: ReleaseChanges, most: number): Point {
  const folder = `node_modules/${label.slice(0, label.lastIndexOf('@'))}/`;
  const evidence = (['changed', 'added', 'removed'] as const).flatMap((how) =>
    files[how].filter((it) => it.includes(folder)).map((it) => `${how}: ${it}`),
  );
  return {
    text: 'A library has other code under the same version:',
    names: [label],
    evidence: evidence.slice(0, most),
  };
}

function find({ evidence }: ReleaseReview, kind: EvidenceKind, name: string) {
  return evidence.find((it) => it.kind === kind && it.name === name);
}

/** Where something was seen. The code around its uses says more than the one line of evidence, and replaces it. */
function seenAt(review: ReleaseReview, kind: EvidenceKind, name: string): Partial<Point> {
  const found = find(review, kind, name);
  if (!found) return {};
  const { file, line, evidence, uses, useCount = 0 } = found;
  if (!uses?.[0]) return { file: line ? `${file}:${line}` : file, evidence: [evidence] };
  return { file: uses[0].file, uses, moreUses: Math.max(0, useCount - uses.length) };
}

/** The caveat that ends every review, so that no one takes an empty review as proof of safety. */
export function caveatOf({ archives, capabilities }: ReleaseReview): string {
  if (archives.length === 0) return 'It has no archive that was read. Container images are not.';
  const lead = capabilities.length === 0 ? 'No code was found in it. ' : '';
  return `${lead}This comes from reading its files, not from running them, so it may do more than is shown.`;
}
