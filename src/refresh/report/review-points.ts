import { wordsFor } from '../../model/capabilities.ts';
import { compare, traitsOf, type Traits } from '../../inspect/compare.ts';
import { engineFloor } from '../../model/engines.ts';
import { needsOf } from '../../model/extensions.ts';
import { formatBytes } from '../../model/quantities.ts';
import type { LockedArchive } from '../../model/schemas/lock.ts';
import { compareVersions } from '../../model/versions.ts';
import { firstFew, quote, quoteAddress, sameIgnoringCase } from '../../util/text.ts';

/** A size has jumped when it grew by half and by more than this. */
const NOTABLE_BYTES = 100_000;
const NAMES_SHOWN = 10;

/** What a reviewer should look at when one build follows another. Usually empty. */
export function reviewPoints(before: LockedArchive, after: LockedArchive): string[] {
  const [was, is] = [before.extension, after.extension];
  const points: string[] = [];
  const changed = (what: string, from: string | undefined, to: string | undefined) => {
    const show = (value: string | undefined) =>
      value === undefined ? 'none' : quoteAddress(value);
    if (!sameIgnoringCase(from ?? '', to ?? ''))
      points.push(`The ${what} changed from ${show(from)} to ${show(to)}.`);
  };

  changed('extension id', was.id, is.id);
  for (const { id, isRequired } of needsOf(is)) {
    if (needsOf(was).some((need) => sameIgnoringCase(need.id, id))) continue;
    points.push(`It has a new ${isRequired ? 'dependency' : 'pack member'}: ${quote(id)}.`);
  }
  changed('licence', was.license, is.license);
  changed('repository', was.repository, is.repository);
  if (was.entryPoints.length === 0 && is.entryPoints.length > 0) {
    points.push('It now has code, where it had none.');
  } else if (!was.entryPoints.includes('node') && is.entryPoints.includes('node')) {
    points.push('It now has code that runs outside the browser.');
  }
  if (is.engine && compareVersions(threeParts(is.engine), threeParts(was.engine)) > 0) {
    points.push(
      `It needs a newer editor: the engine floor rose from ${quote(was.engine ?? '*')} to ${quote(is.engine)}.`,
    );
  }
  return [...points, ...gainPoints(before, after), ...sizeJump(before.size, after.size)];
}

/** What a build gained, such as capabilities or hosts. The report shows this even if the release does not wait. */
function gainPoints(before: LockedArchive, after: LockedArchive): string[] {
  const { formerUploader, wasVerified, ...gained } = compare(traitsOf(after), traitsOf(before));
  const isRead = before.inspection !== undefined;

  const alarms = [...new Set(after.inspection?.alarms.map(({ code }) => code))];
  return [
    ...listing('Alarms', alarms),
    ...(formerUploader
      ? [`The uploader changed from ${quote(formerUploader)} to ${quote(after.uploader ?? '')}.`]
      : []),
    ...(wasVerified === undefined
      ? []
      : [`Its uploader is ${wasVerified ? 'no longer' : 'now'} verified.`]),
    ...listing('New capabilities', isRead ? gained.capabilities.filter((it) => it !== 'code') : []),
    ...listing('New, but no reason to wait', isRead ? gained.noted : []),
    ...listing('New in its manifest', gained.powers),
    ...listing('New commands that fetch and run code', gained.commands),
    ...listing('Libraries with other code under the same version', gained.libraries),
    ...listing('New binaries', isRead ? gained.binaries : []),
    ...listing('New hosts', isRead ? gained.hosts : []),
  ];
}

export function sizeJump(before: number, after: number): string[] {
  const hasJumped = after > before * 1.5 && after - before > NOTABLE_BYTES;
  return hasJumped ? [`Its size jumped from ${formatBytes(before)} to ${formatBytes(after)}.`] : [];
}

/** The oldest editor of an engine range as three numbers, so that `1.80` equals `1.80.0`. */
function threeParts(range: string | undefined): string {
  return `${engineFloor(range)}.0.0`.split('.').slice(0, 3).join('.');
}

/** What the first release of a plug-in can do. Nothing if it has no code. */
export function abilityPoints(archives: readonly LockedArchive[]): string[] {
  const all = archives.map(traitsOf);
  const inAny = (pick: (it: Traits) => readonly string[]) => [...new Set(all.flatMap(pick))];
  return [
    ...listing(
      'Alarms',
      inAny((it) => it.alarms.map(({ code }) => code)),
    ),
    ...listing(
      'What it can do',
      inAny((it) => it.capabilities.map(wordsFor)),
      Infinity,
    ),
    ...listing(
      'In its manifest',
      inAny((it) => it.powers),
    ),
    ...listing(
      'Commands that fetch and run code',
      inAny((it) => it.commands),
    ),
  ];
}

function listing(lead: string, all: readonly string[], most = NAMES_SHOWN): string[] {
  return all.length > 0 ? [`${lead}: ${firstFew(all.map(quote), most)}.`] : [];
}
