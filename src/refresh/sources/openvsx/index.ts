import { groupBy } from '../../../model/collections.ts';
import { parseTimestamp } from '../../../model/dates.ts';
import { toReleaseVersion } from '../../../model/extensions.ts';
import { Fault } from '../../../model/fault.ts';
import { pluginKey, splitExtensionId } from '../../../model/ids.ts';
import { UNIVERSAL } from '../../../model/platforms.ts';
import { compareVersions } from '../../../model/versions.ts';
import { parseUrl } from '../../../model/urls.ts';
import { getChecksum, getJson } from '../api.ts';
import {
  once,
  type Build,
  type Offer,
  type Offers,
  type Source,
  type SourceContext,
} from '../source.ts';
import { metadataSchema, referencesSchema, type Reference } from './schema.ts';

/** The most that Open VSX allows. It must not vary: offsets are rounded to a multiple of it. */
const PAGE_SIZE = 100;
const MAX_PAGES = 1000;

const FIXES = {
  gone: 'Check the id. If it is not on this Open VSX, give it a GitHub source, an address or an archive.',
  denied: 'Set OPENVSX_TOKEN to a token that this server accepts.',
};

export class OpenVsx implements Source<{ id: string }, Offers> {
  readonly #context: SourceContext;

  constructor(context: SourceContext) {
    this.#context = context;
  }

  /** Some extensions have thousands of builds, so while pages come in order each is used at once. */
  async *lookUp({ id }: { id: string }): AsyncGenerator<Offer> {
    let pending: Reference[] = [];
    let isOrdered = true;
    for await (const page of this.#pages(id)) {
      pending.push(...page);
      isOrdered &&= isNewestFirst(pending);
      if (!isOrdered) continue;
      // The builds of the last version may go on in the next page.
      const last = pending.at(-1)?.version;
      yield* this.#offers(
        id,
        pending.filter(({ version }) => version !== last),
      );
      pending = pending.filter(({ version }) => version === last);
    }
    yield* this.#offers(id, pending);
  }

  async *#pages(id: string): AsyncGenerator<Reference[]> {
    let offset = 0;
    for (let pages = 0; pages < MAX_PAGES; pages++) {
      const url = `${this.#address(id)}/version-references?size=${PAGE_SIZE}&offset=${offset}`;
      const { value } = await getJson(this.#context, url, {
        schema: referencesSchema,
        fixes: FIXES,
      });
      yield value.versions;
      offset += value.versions.length;
      if (value.versions.length === 0 || offset >= value.totalSize) return;
    }
  }

  #offers(id: string, references: readonly Reference[]): Offer[] {
    return [...groupBy(references, ({ version }) => version)]
      .sort(([a], [b]) => compareVersions(b, a))
      .map(([version, [first, ...others]]) => ({
        version: toReleaseVersion(version),
        builds: [this.#build(id, first), ...others.map((it) => this.#build(id, it))],
      }));
  }

  #build(id: string, { version, targetPlatform, engines }: Reference): Build {
    const platform = targetPlatform ?? UNIVERSAL;
    // Without a target in the path, Open VSX answers with any platform's build.
    const url = `${this.#address(id)}/${encodeURIComponent(platform)}/${encodeURIComponent(version)}`;
    const details = once(async () => {
      const { value } = await getJson(this.#context, url, { schema: metadataSchema, fixes: FIXES });
      const { download, sha256 } = value.files ?? {};
      const address = download ? parseUrl(download, url) : undefined;
      if (!address) {
        const message = 'Open VSX lists it, but offers no download.';
        throw new Fault({ code: 'dead-link', message, fix: 'Block this version.' });
      }
      return {
        url: address.href,
        checksum: once(async () => (sha256 ? getChecksum(this.#context, sha256) : undefined)),
        stamp: value.timestamp ?? undefined,
        published: parseTimestamp(value.timestamp),
        preRelease: value.preRelease ?? undefined,
        identity: { id, version: toReleaseVersion(version), platform },
      };
    });
    return { platform, engine: engines?.vscode ?? undefined, details };
  }

  #address(id: string): string {
    // Open VSX takes any letter case, and a static Pegboard only this one.
    return `${this.#context.settings.openvsx}api/${pluginKey(splitExtensionId(id))}`;
  }
}

function isNewestFirst(references: readonly Reference[]): boolean {
  const versions = references.map(({ version }) => version);
  return versions.every((it, index) => compareVersions(versions[index - 1] ?? it, it) >= 0);
}
