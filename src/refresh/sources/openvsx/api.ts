import * as z from 'zod';
import { toReleaseVersion } from '../../../model/extensions.ts';
import { attempt, Fault } from '../../../model/fault.ts';
import { EXTENSION_ID, pluginKey, splitExtensionId } from '../../../model/ids.ts';
import { UNIVERSAL } from '../../../model/platforms.ts';
import { parseUrl } from '../../../model/urls.ts';
import { parseTimestamp } from '../../../util/dates.ts';
import { once } from '../../../util/once.ts';
import { shorten, visible } from '../../../util/text.ts';
import { getJson } from '../api.ts';
import { getChecksumFile, onlyChecksum } from '../checksum.ts';
import {
  absence,
  type OfferedBuild,
  type SourceContext,
  type SourceDeprecation,
} from '../source.ts';
import {
  metadataSchema,
  referencesSchema,
  type Metadata,
  type VersionReference,
} from './schema.ts';

/** The largest page that Open VSX allows. The size must not vary: offsets are rounded to a multiple of it. */
const PAGE_SIZE = 100;
const MAX_PAGES = 1000;

const FIXES = {
  gone: 'Correct the id. If this Open VSX lacks it, name a GitHub repository or an address in its place, or delete this file. Editors can get it from their own marketplace if it is under "allow".',
  denied: 'Set OPENVSX_TOKEN to a token that this server accepts, or put a login for it in .netrc.',
};

/** What Open VSX says of one extension. Never asked conditionally, because a 304 counts as a request too. */
export class ExtensionApi {
  readonly #context: SourceContext;
  readonly #id: string;
  readonly #address: string;

  constructor(context: SourceContext, id: string) {
    this.#context = context;
    this.#id = id;
    // Open VSX takes any letter case, but a static Pegboard only lower case.
    this.#address = `${context.settings.openvsx}api/${pluginKey(splitExtensionId(id))}`;
  }

  /** One row for each build. An unknown id gives none, and no error. */
  async *references(): AsyncGenerator<VersionReference[]> {
    let offset = 0;
    for (let pages = 0; pages < MAX_PAGES; pages++) {
      const url = `${this.#address}/version-references?size=${PAGE_SIZE}&offset=${offset}`;
      const { value } = await getJson(this.#context, url, {
        schema: referencesSchema,
        fixes: FIXES,
      });
      if (value.versions.length > 0) yield value.versions;
      offset += value.versions.length;
      if (value.versions.length === 0 || offset >= value.totalSize) return;
    }
  }

  /** Without a platform in the path, Open VSX answers with any platform's build. */
  async metadata(...path: string[]): Promise<Metadata> {
    const request = { schema: metadataSchema, fixes: FIXES };
    return (await getJson(this.#context, this.#addressOf(...path), request)).value;
  }

  /** The build that a row of the version list stands for. `known` is its metadata, if that has been read. */
  build(
    { version, targetPlatform, engines, files }: VersionReference,
    known?: Metadata,
  ): OfferedBuild {
    const platform = targetPlatform ?? UNIVERSAL;
    const address = this.#addressOf(platform, version);
    const resolve = (link: string | null | undefined) =>
      link ? parseUrl(link, address)?.href : undefined;
    const listedChecksum = this.#checksumAt(resolve(files?.sha256));

    const details = once(async () => {
      const metadata = known ?? (await this.metadata(platform, version));
      if (metadata.preRelease) this.#context.cache.write(this.#preReleaseKey(version), true);
      const url = resolve(metadata.files?.download);
      return {
        url: url ?? address,
        absence:
          url === undefined ? absence('Open VSX lists it, but offers no download.') : undefined,
        checksum: listedChecksum ?? this.#checksumAt(resolve(metadata.files?.sha256)),
        stamp: metadata.timestamp ?? undefined,
        published: parseTimestamp(metadata.timestamp),
        preRelease: metadata.preRelease ?? undefined,
        uploader: uploaderOf(metadata),
        verified: metadata.verified ?? undefined,
        deprecation: deprecationOf(metadata),
        identity: { id: this.#id, version: toReleaseVersion(version), platform },
      };
    });
    return {
      url: resolve(files?.download) ?? address,
      platform,
      engine: engines?.vscode ?? undefined,
      checksum: listedChecksum,
      details,
    };
  }

  /** Whether an earlier run saw this version as a pre-release. The list does not tell, and nightlies run to hundreds. */
  wasPreRelease(version: string): true | undefined {
    return this.#context.cache.read(this.#preReleaseKey(version), z.literal(true));
  }

  #preReleaseKey(version: string): string {
    return `pre-release ${this.#addressOf(version)}`;
  }

  #addressOf(...path: string[]): string {
    return [this.#address, ...path.map(encodeURIComponent)].join('/');
  }

  /** Makes a function that fetches a checksum once. Builds from before Open VSX kept checksums have none. */
  #checksumAt(url: string | undefined): OfferedBuild['checksum'] {
    if (url === undefined) return undefined;
    return once(async () => {
      const bytes = await attempt(() => getChecksumFile(this.#context.http, url));
      if (!(bytes instanceof Fault)) return onlyChecksum(bytes);
      if (bytes.code === 'dead-link') return undefined;
      throw bytes;
    });
  }
}

/** The uploader as `provider/login`, because one login name may belong to two people at two providers. */
function uploaderOf({ publishedBy }: Metadata): string | undefined {
  const { loginName, provider } = publishedBy ?? {};
  if (!loginName) return undefined;
  return visible(shorten(provider ? `${provider}/${loginName}` : loginName, 200));
}

/** An extension's deprecation. Open VSX gives the replacement only as a URL, so the id is read from that. */
function deprecationOf({ deprecated, downloadable, replacement }: Metadata): SourceDeprecation {
  // Editors can be told not to install something only as part of its deprecation.
  const disallowInstall = downloadable === false || undefined;
  if (!deprecated && !disallowInstall) return {};
  const [, ...parts] = /\/(?:api|extension)\/([^/]+)\/([^/?#]+)/.exec(replacement?.url ?? '') ?? [];
  const id = parts.join('.');
  const displayName = replacement?.displayName ? shorten(replacement.displayName, 200) : undefined;
  return {
    deprecated: true,
    disallowInstall,
    replacement: EXTENSION_ID.test(id) ? { id, displayName } : undefined,
  };
}
