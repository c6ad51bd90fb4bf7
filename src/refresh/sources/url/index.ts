import type { Origin } from '../../../model/source-kinds.ts';
import type { Offers, Source } from '../source.ts';

/** An address offers one release: whatever is there now. */
export default class PlainUrl implements Source {
  lookUp({ address: url }: Origin): Offers {
    return [{ builds: [{ url, details: () => Promise.resolve({ url }) }] }];
  }
}
