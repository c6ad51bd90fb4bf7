import type { Offers, Source } from '../source.ts';

/** An address offers one release: whatever is there now. */
export class PlainUrl implements Source<{ url: string }> {
  lookUp({ url }: { url: string }): Offers {
    return [{ builds: [{ url, details: () => Promise.resolve({ url }) }] }];
  }
}
