import type { Origin, SourceKind } from '../../model/source-kinds.ts';
import { getOrInsert } from '../../util/collections.ts';
import { Oci } from './oci/index.ts';
import type { ReleaseQuery, Offer, Remark, Source, SourceContext } from './source.ts';

type SourceModule = Record<'default', new (context: SourceContext) => Source>;

/** The sources of one run, each created when it is first needed. */
export class Sources {
  readonly oci: Oci;
  readonly #context: SourceContext;
  readonly #byKind = new Map<SourceKind, Promise<Source>>();

  constructor(context: SourceContext) {
    this.#context = context;
    this.oci = new Oci(context);
  }

  /** A source's releases, newest first. Pages are fetched only as far as the caller reads. */
  async *offersOf(origin: Origin, query: ReleaseQuery): AsyncGenerator<Offer | Remark> {
    const source = getOrInsert(this.#byKind, origin.kind, () => this.#create(origin.kind));
    yield* (await source).lookUp(origin, query);
  }

  /** Imports a source by its folder's name, so that `SOURCE_KINDS` is the only list of sources. */
  async #create(kind: SourceKind): Promise<Source> {
    const module = (await import(`../sources/${kind}/index.ts`)) as SourceModule;
    return new module.default(this.#context);
  }
}
