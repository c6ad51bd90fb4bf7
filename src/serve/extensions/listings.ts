import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import type { Listing, ListingStore } from '../../archive/zip.ts';
import { getOrInsert } from '../../util/collections.ts';

const HELD_BYTES = 96 * 1024 * 1024;
/** What a member takes in memory, beside copies of its name and its other texts. */
const MEMBER_BYTES = 1000;

/** The members of the archives that were last asked for. Listing a large one costs far more than reading from it. */
export class Listings implements ListingStore {
  readonly #held = new LRUCache<string, Listing>({
    maxSize: HELD_BYTES,
    // An archive that is over the limit by itself is held alone.
    sizeCalculation: (listing) => Math.min(bytesOf(listing), HELD_BYTES),
  });
  readonly #pending = new Map<string, Promise<Listing>>();
  readonly #queue = pLimit(4);

  async get(key: string, list: () => Promise<Listing>): Promise<Listing> {
    return this.#held.get(key) ?? getOrInsert(this.#pending, key, () => this.#make(key, list));
  }

  async #make(key: string, list: () => Promise<Listing>): Promise<Listing> {
    try {
      const listing = await this.#queue(list);
      this.#held.set(key, listing);
      return listing;
    } finally {
      this.#pending.delete(key);
    }
  }
}

function bytesOf({ everything }: Listing): number {
  return everything.reduce(
    (sum, { entry }) =>
      sum +
      MEMBER_BYTES +
      3 * (entry.fileNameLength + entry.extraFieldLength + entry.fileCommentLength),
    MEMBER_BYTES,
  );
}
