/**
 * A bucket of requests, as Open VSX keeps for each address. It fills steadily, or with `refill:
 * 'interval'` all at once each second. The advised wait is rounded down, and so is 0.
 */
export function rateLimit({ perSecond = 15, refill = 'greedy', isReal = true } = {}) {
  const clocks = [];
  const elapsed = () =>
    clocks.reduce((sum, clock) => sum + clock(), isReal ? performance.now() : 0);
  const time = () => (refill === 'greedy' ? elapsed() / 1000 : Math.floor(elapsed() / 1000));
  let [tokens, filled] = [perSecond, time()];
  return {
    /** Lets the waits of a fake clock count too. Without `isReal`, only they do. */
    follow(clock) {
      const start = clock.now();
      clocks.push(() => clock.now() - start);
    },
    refusal() {
      const now = time();
      tokens = Math.min(perSecond, tokens + (now - filled) * perSecond);
      filled = now;
      if (tokens < 1) {
        const headers = { 'retry-after': '0', 'x-ratelimit-remaining': '0' };
        return { status: 429, headers, json: { message: 'Too many requests!' } };
      }
      tokens--;
      return undefined;
    },
  };
}
