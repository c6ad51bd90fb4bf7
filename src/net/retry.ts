import type { Reply } from './reply.ts';

/** A host that asks for more patience than this is left for the next run. */
export const LONGEST_WAIT = 90_000;

const FIRST_BACKOFF = 500;
const LONGEST_BACKOFF = 30_000;
const SECONDARY_LIMIT_WAIT = 60_000;
const YEAR = 365 * 86_400_000;
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];

/** Doubles with each try. The jitter keeps shards from coming back together. */
export function backoff(tries: number): number {
  return Math.min(FIRST_BACKOFF * 2 ** (tries - 1), LONGEST_BACKOFF) * (1 + Math.random() / 4);
}

/** How long a reply asks the client to leave the host alone, if it does. */
export function askedWait(reply: Reply, tries: number, now: number): number | undefined {
  const isLimited = reply.status === 403 || reply.status === 429;
  if (!isLimited && reply.status !== 503) return undefined;

  const after =
    reply.header('retry-after') ?? reply.header('x-rate-limit-retry-after-seconds') ?? '';
  const reset = Number(reply.header('x-ratelimit-reset') ?? NaN) * 1000;
  let wait = NaN;
  // Digits first: Date.parse("120") is a date too.
  if (/^\d+$/.test(after)) wait = Number(after) * 1000;
  else if (after.endsWith('GMT')) wait = Date.parse(after) - now;
  // GitHub gives a moment, and Open VSX a number of seconds.
  else if (reply.header('x-ratelimit-remaining') === '0') wait = reset > YEAR ? reset - now : reset;
  else if (isLimited && reply.bytes.includes('secondary rate limit')) {
    wait = SECONDARY_LIMIT_WAIT * 2 ** (tries - 1);
  }
  return Number.isNaN(wait) ? undefined : Math.min(Math.max(wait, 0), YEAR);
}

export function isTransient(status: number): boolean {
  return PASSING_STATUSES.includes(status);
}

/** Whether a reply means "too many requests". GitHub says so with a 403 and a wait. */
export function isRateLimited(reply: Reply): boolean {
  return reply.status === 429 || (reply.status === 403 && askedWait(reply, 1, 0) !== undefined);
}

/** Whether it is a quota of hours that is used up, as Docker Hub's for pulls, and no pace would help. */
export function isOutOfQuota(reply: Reply, now: number): boolean {
  return (
    reply.status === 429 &&
    ((reply.header('ratelimit-remaining') ?? '').startsWith('0;') ||
      reply.bytes.includes('pull rate limit') ||
      (askedWait(reply, 1, now) ?? 0) > LONGEST_WAIT)
  );
}
