import pLimit from 'p-limit';
import { Store, type StoredBytes } from '../../cache/store.ts';
import type { Inspection } from '../../model/schemas/inspection.ts';
import { detailsSchema, type ArchiveDetails } from '../../inspect/details.ts';
import { getOrInsert } from '../../util/collections.ts';
import type { SourceContext } from '../sources/source.ts';
import { RECORD_KEYS } from '../../cache/record-keys.ts';

/** Reads each archive once in a run, from the cache or else from its address. */
export class Inspections {
  /** How many archives were downloaded to be inspected. */
  downloads = 0;
  readonly #context: SourceContext;
  readonly #store: Store;
  readonly #pending = new Map<string, Promise<Inspection>>();
  /** Archives are inspected one at a time, so that the largest script bounds the memory. */
  readonly #inTurn = pLimit(1);

  constructor(context: SourceContext) {
    this.#context = context;
    this.#store = new Store(
      () => context.cache,
      () => {
        this.downloads++;
        return Promise.resolve(context.http);
      },
    );
  }

  /** Inspects an archive. The result goes into a lock, so it comes from the bytes and never from a cached record. */
  of(archive: StoredBytes): Promise<Inspection> {
    return getOrInsert(this.#pending, archive.sha256, () => this.#read(archive));
  }

  /** An archive's files and strings. These are only shown, so a cached record will do. */
  async detailsOf(archive: StoredBytes): Promise<ArchiveDetails | undefined> {
    const recall = () => this.#context.cache.read(keyOf(archive), detailsSchema);
    return recall() ?? (await this.of(archive).then(recall));
  }

  async #read(archive: StoredBytes): Promise<Inspection> {
    const path = await this.#store.archive(archive);
    const { inspect } = await import('../../inspect/inspect.ts');
    return this.#inTurn(async () => {
      const { inspection, details } = await inspect(path);
      this.#context.cache.write(keyOf(archive), details);
      return inspection;
    });
  }
}

function keyOf({ sha256 }: StoredBytes): string {
  return RECORD_KEYS.details(sha256);
}
