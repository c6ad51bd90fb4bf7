import type { Forge, PullRequest } from '../forge/forge.ts';
import { systemClock } from '../util/clock.ts';
import type { RunOptions } from '../util/run-options.ts';

/** A forge takes a moment to see that a pull request can be merged, and that its checks have started. */
const FIRST_WAITS = [1000, 2000, 4000, 8000];
const WAIT_FOR_CHECKS = 15_000;
const LONGEST = 15 * 60_000;

/** Merges as soon as the branch's rules allow, or gives the forge's refusal. The forge's own auto-merge would also take later commits. */
export async function mergeWhenAllowed(
  forge: Forge,
  pull: PullRequest,
  head: string,
  { clock = systemClock, signal }: RunOptions,
): Promise<string | undefined> {
  const deadline = clock.now() + LONGEST;
  for (let tries = 0; ; tries++) {
    const isRunning = await forge.hasRunningChecks(pull, head);
    const refusal = await forge.merge(pull, head);
    const wait =
      FIRST_WAITS[tries] ?? (isRunning && clock.now() < deadline ? WAIT_FOR_CHECKS : undefined);
    if (refusal === undefined || wait === undefined) return refusal;
    await clock.sleep(wait, signal);
  }
}
