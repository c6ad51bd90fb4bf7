import type { Origin, SourceKind } from '../../model/source-kinds.ts';
import { Oci } from './oci/index.ts';
import type { ReleaseQuery, Offer, Remark, Source, SourceContext } from './source.ts';

type SourceModule = Record<'default', new (context: SourceContext) => Source>;

/** The services of one run. */
export class Sources {
  readonly oci: Oci;
  readonly #context: SourceContext;
  readonly #byKind = new Map<SourceKind, Promise<Source>>();

  constructor(context: SourceContext) {
    this.#context = context;
    this.oci = new Oci(context);
  }

  /** Newest first, and fetched only as far as they are read. */
  async *offersOf(origin: Origin, query: ReleaseQuery): AsyncGenerator<Offer | Remark> {
    const source = this.#byKind.get(origin.kind) ?? this.#create(origin.kind);
    this.#byKind.set(origin.kind, source);
    yield* (await source).lookUp(origin, query);
  }

  /** By its folder's name, so that `SOURCE_KINDS` is the only list of them. */
  async #create(kind: SourceKind): Promise<Source> {
    const module = (await import(`../sources/${kind}/index.ts`)) as SourceModule;
    return new module.default(this.#context);
  }
}
