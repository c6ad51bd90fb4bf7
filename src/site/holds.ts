import type { Hold } from '../model/release.ts';

/** Why a version is held back, for a visitor. Each follows "because". */
export const HOLD_REASONS: Readonly<Record<Hold, string>> = {
  pin: 'the registry is pinned to an older version',
  versions: 'the registry follows another range of versions',
  rollout: 'another group is trying it first',
};
