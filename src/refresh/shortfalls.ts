import type { Subscription } from '../model/registry.ts';
import { quote } from '../model/text.ts';
import type { Selection, Target } from './selection.ts';
import type { Task } from './task.ts';

/** Says what was asked for that the source, read to its end, does not have. */
export function reportShortfalls(
  { problems, notes, id }: Task,
  { at, origin }: Subscription,
  { openPin, openTargets, openNames }: Selection,
  isEmpty: boolean,
  offerCount: number,
): void {
  if (openPin !== undefined) {
    problems.error(at, {
      code: 'no-release',
      message: `${id}: latest.txt pins ${quote(openPin)}, which the source does not have.`,
      fix: 'Correct latest.txt, or delete it.',
    });
  } else if (isEmpty && !notes.some(({ kind }) => kind === 'waiting')) {
    const noFiles =
      origin.kind === 'github'
        ? 'Check "asset", which must match the name of a file in a release.'
        : 'Check the source.';
    problems.error(at, {
      code: 'no-release',
      message: `${id}: The source has no release${offerCount > 0 ? ' that is allowed' : ''}.`,
      fix: offerCount > 0 ? 'Widen "versions", set "preReleases: true", or lift a block.' : noFiles,
    });
  } else if (openNames.size > 0 && !notes.some(({ kind }) => kind === 'waiting')) {
    problems.warning(at, {
      code: 'no-release',
      message: `${id}: The source does not have ${[...openNames].join(' or ')}.`,
      fix: 'Take that out of "versions".',
    });
  } else if (!isEmpty && openTargets.length > 0) {
    problems.warning(at, {
      code: 'no-release',
      message: `${id}: No stable release runs on ${openTargets.map(describeTarget).join(', or on ')}.`,
      fix: 'Widen "versions", or accept that those editors cannot install it.',
    });
  }
}

function describeTarget({ editor, platform }: Target): string {
  return [editor && `editor ${editor}`, platform].filter(Boolean).join(' for ');
}
