import type { Subscription } from '../model/registry.ts';
import { quote } from '../util/text.ts';
import type { Objection, Selection, Target } from './selection.ts';
import type { Task } from './task.ts';

/** Why releases were not taken. Each reason has its newest version, or for `platforms` that one's builds. */
export type PassedOver = Map<Objection | 'platforms' | 'failure', string>;

/** Says what was asked for that the source, read to its end, does not have. */
export function reportShortfalls(
  { problems, notes, id }: Task,
  { at, origin }: Subscription,
  { openPin, openTargets, openNames }: Selection,
  isEmpty: boolean,
  passedOver: PassedOver,
): void {
  const isWaiting = notes.some(({ kind }) => kind === 'waiting');
  if (openPin !== undefined) {
    problems.error(at, {
      code: 'no-release',
      message: `${id}: latest.txt pins ${quote(openPin)}, which the source does not have.`,
      fix: 'Correct latest.txt, or delete it.',
    });
  } else if (isEmpty && !isWaiting) {
    const { cause, fix } = explainEmpty(passedOver);
    const noFiles =
      origin.kind === 'github' && passedOver.size === 0
        ? 'Set "asset" to a glob that matches the name of a file in a release, or delete this file.'
        : 'Name another source, or delete this file.';
    problems.error(at, { code: 'no-release', message: `${id}: ${cause}`, fix: fix ?? noFiles });
  } else if (openNames.size > 0 && !isWaiting) {
    problems.warning(at, {
      code: 'no-release',
      message: `${id}: The source does not have ${[...openNames].join(' or ')}.`,
      fix: 'Take that out of "versions".',
    });
  } else if (!isEmpty && openTargets.length > 0) {
    const widen = passedOver.has('versions')
      ? ', or widen "versions" if a release outside it does'
      : '';
    problems.warning(at, {
      code: 'no-release',
      message: `${id}: No stable release runs on ${openTargets.map(describeTarget).join(', or on ')}.`,
      fix: `Take that out of "targets"${widen}. Until then, those editors cannot install it.`,
    });
  }
}

/** The objection that was raised last comes first here, because no other stands behind it. */
export function explainEmpty(passedOver: PassedOver): { cause: string; fix?: string } {
  const cause = 'The source has no release that is allowed';
  const [platforms, outside] = [passedOver.get('platforms'), passedOver.get('versions')];
  if (platforms !== undefined)
    return {
      cause: `${cause}: it builds only for ${platforms}.`,
      fix: 'Add one of those to "platforms".',
    };
  if (passedOver.has('preReleases'))
    return { cause: `${cause}, only pre-releases.`, fix: 'Set "preReleases: true".' };
  if (outside !== undefined)
    return {
      cause: `${cause} by "versions".`,
      fix: `Change "versions" so that it takes in ${outside}.`,
    };
  if (passedOver.has('block'))
    return {
      cause: `${cause}: they are blocked.`,
      fix: `Take version ${passedOver.get('block') ?? ''} out of "block".`,
    };
  return {
    cause: `The source has no release${passedOver.has('failure') ? ' that can be downloaded' : ''}.`,
  };
}

function describeTarget({ editor, platform }: Target): string {
  return [editor && `editor ${editor}`, platform].filter(Boolean).join(' for ');
}
