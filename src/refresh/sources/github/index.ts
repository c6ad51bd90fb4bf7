import pLimit from 'p-limit';
import type { Origin } from '../../../model/source-kinds.ts';
import { quote } from '../../../util/text.ts';
import { getJson } from '../api.ts';
import type { ReleaseQuery, Offer, Remark, Source, SourceContext } from '../source.ts';
import { archivesOf, toBuild } from './assets.ts';
import { releasesSchema, type GitHubRelease } from './schema.ts';
import { toOffers } from './versions.ts';

const DEFAULT_ASSET = '*.{vsix,theia}';
const PAGE_SIZE = 100;
/** GitHub's API lists no more releases than this. */
const MAX_RELEASES = 1000;

const REQUEST = {
  schema: releasesSchema,
  headers: { accept: 'application/vnd.github+json', 'x-github-api-version': '2022-11-28' },
  fixes: {
    gone: 'Check the name. For a private repository, set GITHUB_TOKEN to a token that may read it.',
    denied: 'Set GITHUB_TOKEN to a valid token that may read the repository.',
  },
};

const MOVED = {
  remark: 'The repository has moved, and someone else could take its old name.',
  fix: 'Write its new name.',
};

export default class GitHub implements Source {
  readonly #context: SourceContext;
  /** GitHub asks that API requests be made one after another. */
  readonly #queue = pLimit(1);

  constructor(context: SourceContext) {
    this.#context = context;
  }

  async *lookUp(
    { address: repository, asset = DEFAULT_ASSET }: Origin,
    query: ReleaseQuery,
  ): AsyncGenerator<Offer | Remark> {
    const { releases, hasMoved } = await this.#releasesOf(repository, query);
    if (hasMoved) yield MOVED;
    const tagged = releases
      .filter(({ draft }) => !draft)
      .map((release) => {
        const archives = archivesOf(release, asset);
        return {
          tag: release.tag_name,
          published: release.published_at ?? '',
          preRelease: release.prerelease ?? false,
          fileNames: archives.map(({ name }) => name),
          builds: archives.map((it) => toBuild(this.#context.http, release, it)),
        };
      });
    const usable = tagged.filter(({ builds }) => builds.length > 0);
    const newest = tagged.find(({ preRelease }) => !preRelease);
    if (newest?.builds.length === 0 && usable.length > 0)
      yield {
        remark: `The newest release, ${quote(newest.tag)}, has no file that matches ${quote(asset)}.`,
      };
    yield* await toOffers(usable, query);
  }

  /** Reads every page, because GitHub lists releases by date and a fix to 1.x may follow 2.0. */
  async #releasesOf(repository: string, { trust }: ReleaseQuery) {
    const releases: GitHubRelease[] = [];
    let hasMoved = false;
    let url = `${this.#context.settings.github}repos/${repository}/releases?per_page=${PAGE_SIZE}`;
    for (let pages = 0; pages < MAX_RELEASES && releases.length < MAX_RELEASES; pages++) {
      const page = await this.#queue(() => getJson(this.#context, url, { ...REQUEST, trust }));
      releases.push(...page.value);
      hasMoved ||= page.hasMoved;
      if (page.next === undefined) break;
      url = page.next;
    }
    return { releases, hasMoved };
  }
}
