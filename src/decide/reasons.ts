import type { Withholding } from '../model/catalog.ts';

export type ReleaseState = 'published' | 'held-back' | 'waiting' | 'blocked' | 'not-taken';

/** Why editors are not offered a release. Only a refresh meets the last two, which keep a release out of the lock. */
export type Reason = Withholding | 'cooldown' | 'policy';

/** The state and the meaning of each reason. Where several apply, the first counts. The manual has this table. */
export const REASONS: Readonly<Record<Reason, { state: ReleaseState; meaning: string }>> = {
  blocked: { state: 'blocked', meaning: 'a block names it' },
  advisory: { state: 'blocked', meaning: 'a list calls it malicious' },
  review: { state: 'waiting', meaning: 'it waits for an approval' },
  pin: { state: 'held-back', meaning: 'latest.txt holds it back' },
  versions: { state: 'held-back', meaning: 'it is outside the range' },
  rollout: { state: 'held-back', meaning: 'the groups that are ahead have it first' },
  outranked: { state: 'held-back', meaning: 'another archive owns its id' },
  cooldown: { state: 'not-taken', meaning: 'it is too young' },
  policy: { state: 'not-taken', meaning: 'it breaks a rule' },
};

export function stateOf(reason: Reason | undefined): ReleaseState {
  return reason ? REASONS[reason].state : 'published';
}

/** Whether the output has a release in this state, at least for those who name its version. */
export function isInOutput({ state }: { readonly state: ReleaseState }): boolean {
  return state === 'published' || state === 'held-back';
}
