import pLimit from 'p-limit';
import picomatch from 'picomatch';
import { parseTimestamp } from '../../../model/dates.ts';
import { compareText } from '../../../model/text.ts';
import { compareVersions } from '../../../model/versions.ts';
import { getChecksum, getJson } from '../api.ts';
import {
  once,
  type Build,
  type Offer,
  type Offers,
  type Source,
  type SourceContext,
} from '../source.ts';
import { releasesSchema, type Asset, type GitHubRelease } from './schema.ts';

interface Query {
  readonly repository: string;
  readonly asset?: string;
}

const DEFAULT_ASSET = '*.{vsix,theia}';
const PAGE_SIZE = 100;
/** GitHub's API fails beyond this. */
const MAX_RELEASES = 1000;

const REQUEST = {
  schema: releasesSchema,
  headers: { accept: 'application/vnd.github+json', 'x-github-api-version': '2022-11-28' },
  fixes: {
    gone: 'Check the name. For a private repository, set GITHUB_TOKEN to a token that may read it.',
    denied: 'Set GITHUB_TOKEN to a valid token that may read the repository.',
  },
};

export class GitHub implements Source<Query, Offers> {
  readonly #context: SourceContext;
  /** GitHub asks that API requests be made one after another. */
  readonly #inTurn = pLimit(1);

  constructor(context: SourceContext) {
    this.#context = context;
  }

  /** Reads every page, because GitHub lists releases by date and a fix to 1.x may follow 2.0. */
  async *lookUp({ repository, asset = DEFAULT_ASSET }: Query): AsyncGenerator<Offer> {
    const releases: GitHubRelease[] = [];
    let remark: string | undefined;
    let url = `${this.#context.settings.github}repos/${repository}/releases?per_page=${PAGE_SIZE}`;
    for (let pages = 0; pages < MAX_RELEASES && releases.length < MAX_RELEASES; pages++) {
      const { value, next, hasMoved } = await this.#inTurn(() =>
        getJson(this.#context, url, REQUEST),
      );
      releases.push(...value);
      if (hasMoved) remark = 'The repository has moved, and someone else could take its old name.';
      if (next === undefined) break;
      url = next;
    }

    const isWanted = picomatch(asset, { nocase: true });
    for (const release of releases.filter(({ draft }) => !draft).sort(newestFirst)) {
      const [first, ...others] = release.assets
        .filter(
          ({ name, state }) =>
            isWanted(name) && !/\.sha256$/i.test(name) && (state ?? 'uploaded') === 'uploaded',
        )
        .sort((a, b) => compareText(a.name, b.name))
        .map((it) => this.#build(release, it));
      if (first) yield { version: versionOf(release), builds: [first, ...others], remark };
    }
  }

  #build(release: GitHubRelease, asset: Asset): Build {
    const digest = /^sha256:([0-9a-f]{64})$/i.exec(asset.digest ?? '')?.[1]?.toLowerCase();
    const beside = release.assets.find(({ name }) => name === `${asset.name}.sha256`);
    const details = {
      url: asset.browser_download_url,
      apiUrl: asset.url ?? undefined,
      checksum: once(
        async () => digest ?? (beside && getChecksum(this.#context, beside.browser_download_url)),
      ),
      stamp: [asset.id, asset.updated_at, asset.size].join(' '),
      published: parseTimestamp(release.published_at),
      preRelease: release.prerelease ?? undefined,
    };
    return { url: details.url, details: () => Promise.resolve(details) };
  }
}

/** From tags such as `v1.2.3` and `tool-1.2.3-rc.1`. */
function versionOf({ tag_name }: GitHubRelease): string | undefined {
  return /\d+(\.\d+)+(-[-.\w]+)?$/.exec(tag_name.slice(-100))?.[0];
}

function newestFirst(a: GitHubRelease, b: GitHubRelease): number {
  return (
    compareVersions(versionOf(b) ?? '', versionOf(a) ?? '') ||
    compareText(b.published_at ?? '', a.published_at ?? '')
  );
}
