import { groupBy } from '../../../util/collections.ts';
import { toReleaseVersion } from '../../../model/extensions.ts';
import { attempt, Fault } from '../../../model/fault.ts';
import { UNIVERSAL } from '../../../model/platforms.ts';
import type { Origin } from '../../../model/source-kinds.ts';
import { compareVersions, stabilityOf } from '../../../model/versions.ts';
import type { OfferedBuild, ReleaseQuery, Offer, Source, SourceContext } from '../source.ts';
import { ExtensionApi } from './api.ts';
import type { Metadata, VersionReference } from './schema.ts';

/** The metadata of an extension names no more versions than this. */
const MOST_LINKED_VERSIONS = 100;

export default class OpenVsx implements Source {
  readonly #context: SourceContext;

  constructor(context: SourceContext) {
    this.#context = context;
  }

  async *lookUp({ address: id }: Origin, query: ReleaseQuery): AsyncGenerator<Offer> {
    const api = new ExtensionApi(this.#context, id);
    let isNewest = true;
    for await (const [version, references] of byVersion(api.references())) {
      yield {
        version: toReleaseVersion(version),
        preRelease: isNewest ? undefined : api.wasPreRelease(version),
        builds: references.map((it) => api.build(it)),
      };
      isNewest = false;
    }
    // An empty list is also what a server gives that passes other requests on to an upstream.
    if (isNewest) yield* unlisted(api, query);
  }
}

/** Groups builds by version, newest first. While pages come in order, each is used at once: there may be thousands. */
async function* byVersion(pages: AsyncIterable<VersionReference[]>) {
  const sortedGroups = (references: readonly VersionReference[]) =>
    [...groupBy(references, ({ version }) => version)].sort(([a], [b]) => compareVersions(b, a));
  let pending: VersionReference[] = [];
  let isOrdered = true;
  for await (const page of pages) {
    pending.push(...page);
    isOrdered &&= isNewestFirst(pending);
    if (!isOrdered) continue;
    // The builds of the last version may go on in the next page.
    const last = pending.at(-1)?.version;
    yield* sortedGroups(pending.filter(({ version }) => version !== last));
    pending = pending.filter(({ version }) => version === last);
  }
  yield* sortedGroups(pending);
}

function isNewestFirst(references: readonly VersionReference[]): boolean {
  const versions = references.map(({ version }) => version);
  return versions.every((it, index) => compareVersions(versions[index - 1] ?? it, it) >= 0);
}

/** The releases that an extension's metadata links to, for a server whose version list is empty. */
async function* unlisted(api: ExtensionApi, query: ReleaseQuery): AsyncGenerator<Offer> {
  const latest = await api.metadata();
  const linked = [latest.version ?? '', ...Object.keys(latest.allVersions ?? {})].filter(
    (it) => stabilityOf(it) !== 'channel',
  );
  const versions = new Set([
    ...linked,
    ...(linked.length >= MOST_LINKED_VERSIONS ? query.named : []),
  ]);
  for (const version of [...versions].sort((a, b) => compareVersions(b, a))) {
    const isLatest = version === latest.version;
    const release = {
      version: toReleaseVersion(version),
      preRelease: isLatest ? undefined : api.wasPreRelease(version),
    };
    if (!query.wants(release)) yield { ...release, builds: [] };
    else {
      const metadata = isLatest ? latest : await attempt(() => api.metadata(version));
      yield { ...release, builds: buildsIn(api, version, metadata) };
    }
  }
}

/** The builds of a version. One build's metadata names the platforms of the others. */
function buildsIn(api: ExtensionApi, version: string, metadata: Metadata | Fault): OfferedBuild[] {
  if (metadata instanceof Fault)
    return [
      { ...api.build({ version }), platform: undefined, details: () => Promise.reject(metadata) },
    ];
  const own = metadata.targetPlatform ?? UNIVERSAL;
  const others = Object.keys(metadata.downloads ?? {}).filter((it) => it !== own);
  return [
    api.build({ ...metadata, version }, metadata),
    ...others.map((targetPlatform) => api.build({ version, targetPlatform })),
  ];
}
