import type { Target } from '../decide/selection.ts';
import type { SourceConfig } from '../model/registry.ts';
import { compareVersions } from '../model/versions.ts';
import { refusal } from '../resolve/checks/policy.ts';
import { quote } from '../util/text.ts';
import type { Admission, PassedOver } from './admission.ts';
import { MOST_REFUSED_DOWNLOADS } from './refusals.ts';
import type { Task } from './task.ts';

const VERSIONS_SHOWN = 5;

/** Reports policy refusals: an error if pinned or no release is left, a warning for an update, else a note. */
export function reportRefusals(
  { problems, notes, id, plugin }: Task,
  { at, pinned }: SourceConfig,
  { refusals, chosen }: Admission,
): void {
  const older = `After ${MOST_REFUSED_DOWNLOADS} refusals no older release is tried; to have one, name it under "versions".`;
  for (const { violation, versions } of refusals.list) {
    const shown = versions.slice(0, VERSIONS_SHOWN);
    const named =
      versions.length > shown.length
        ? [...shown, `and ${versions.length - shown.length} older`]
        : shown;
    const isFatal = chosen.size === 0 || versions.includes(pinned ?? '');
    const blocks =
      versions.length > shown.length
        ? `"${id}@${versions.at(-1) ?? ''} - ${shown[0] ?? ''}"`
        : shown.map((it) => `${id}@${it}`).join(', ');
    const otherwise = isFatal
      ? refusals.isExhausted
        ? older
        : ''
      : `To go without it, list ${blocks} under "block".`;
    const finding = refusal(plugin, named, violation, otherwise);
    const isOld = versions.every((version) =>
      [...chosen].some((it) => compareVersions(it, version) > 0),
    );
    if (isOld && !isFatal) notes.push({ kind: 'passed-over', text: finding.message });
    else problems.add(isFatal ? 'error' : 'warning', at, finding);
  }
}

/** Reports a pin, a named version or a target for which the source has no release. */
export function reportShortfalls(
  { problems, notes, id }: Task,
  { at, origin }: SourceConfig,
  { selection, refusals, chosen, passedOver }: Admission,
): void {
  const { openPin, openTargets } = selection;
  const refused = refusals.list.flatMap(({ versions }) => versions);
  const openNames = [...selection.openNames].filter((it) => !refused.includes(it));
  const isEmpty = chosen.size === 0;
  if ((isEmpty && refused.length > 0) || refused.includes(openPin ?? '')) return;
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
  } else if (openNames.length > 0 && !isWaiting) {
    problems.warning(at, {
      code: 'no-release',
      message: `${id}: The source does not have ${openNames.join(' or ')}.`,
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

/** Why a source gave no release. The last check is named first: a release that failed it passed all others. */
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
  const blocked = passedOver.get('blocked');
  if (blocked !== undefined)
    return {
      cause: `${cause}: they are blocked.`,
      fix: `Take version ${blocked} out of "block".`,
    };
  return {
    cause: `The source has no release${passedOver.has('failure') ? ' that can be downloaded' : ''}.`,
  };
}

function describeTarget({ editor, platform }: Target): string {
  return [editor && `editor ${editor}`, platform].filter(Boolean).join(' for ');
}
