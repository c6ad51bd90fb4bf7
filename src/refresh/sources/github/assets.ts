import picomatch from 'picomatch';
import { fromEitherAddress } from '../../../cache/download.ts';
import { attempt, Fault } from '../../../model/fault.ts';
import { PLATFORMS } from '../../../model/platforms.ts';
import type { Http } from '../../../net/http.ts';
import { parseTimestamp } from '../../../util/dates.ts';
import { once } from '../../../util/once.ts';
import { compareText, quote } from '../../../util/text.ts';
import { badChecksum, checksumListed, getChecksumFile, onlyChecksum } from '../checksum.ts';
import { absence, type OfferedBuild } from '../source.ts';
import type { GitHubRelease, ReleaseAsset } from './schema.ts';

const CHECKSUM_SUFFIX = /\.sha256(sum)?(\.txt)?$/i;
const CHECKSUM_LIST = /(^|[-_.])(sha256sums?|checksums)(\.txt|\.sha256)?$/i;
/** The platform in a file name that vsce made, as in `tool-linux-x64-1.0.0.vsix`. */
const PLATFORM = new RegExp(
  `[-_.@](${PLATFORMS.filter((it) => it.includes('-')).join('|')})\\b`,
  'i',
);

/** The archives of a release, without the files that only describe them. */
export function archivesOf({ assets }: GitHubRelease, glob: string): ReleaseAsset[] {
  const isWanted = picomatch(glob, { nocase: true });
  return assets
    .filter(
      ({ name }) => isWanted(name) && !CHECKSUM_SUFFIX.test(name) && !CHECKSUM_LIST.test(name),
    )
    .sort((a, b) => compareText(a.name, b.name));
}

export function toBuild(http: Http, release: GitHubRelease, asset: ReleaseAsset): OfferedBuild {
  const digest = /^sha256:([0-9a-f]{64})$/i.exec(asset.digest ?? '')?.[1]?.toLowerCase();
  const published = once(() => publishedChecksum(http, release, asset));
  const details = {
    ...addressesOf(asset),
    // GitHub's digest says what was uploaded, and the publisher's file what should have been.
    checksum: async (locked?: string) =>
      digest !== undefined && digest === locked ? digest : agreed(digest, await published()),
    stamp: [asset.id, asset.updated_at, asset.size].join(' '),
    published: parseTimestamp(release.published_at),
    preRelease: release.prerelease ?? undefined,
    absence:
      (asset.state ?? 'uploaded') === 'uploaded'
        ? undefined
        : absence('Its upload was not finished.'),
  };
  return {
    url: details.url,
    platform: PLATFORM.exec(asset.name)?.[1]?.toLowerCase(),
    details: () => Promise.resolve(details),
  };
}

function addressesOf({ browser_download_url, url }: ReleaseAsset) {
  return { url: browser_download_url, apiUrl: url ?? undefined };
}

/** An asset's SHA-256 from the release's checksum file. An unreadable one is a Fault, or a wrong archive would pass. */
async function publishedChecksum(http: Http, { assets }: GitHubRelease, { name }: ReleaseAsset) {
  const stems = [name, name.replace(/\.\w+$/, '')];
  const beside = assets.find(
    (it) => CHECKSUM_SUFFIX.test(it.name) && stems.includes(it.name.replace(CHECKSUM_SUFFIX, '')),
  );
  const file = beside ?? assets.find((it) => CHECKSUM_LIST.test(it.name));
  if (!file) return undefined;
  const bytes = await attempt(() =>
    fromEitherAddress(http, addressesOf(file), (url) => getChecksumFile(http, url)),
  );
  if (!(bytes instanceof Fault))
    return checksumListed(bytes, name) ?? (beside && onlyChecksum(bytes));
  const finding = bytes.about(`Its checksum file ${quote(file.name)} cannot be read`);
  throw bytes.code === 'dead-link' ? badChecksum(finding.message) : new Fault(finding);
}

function agreed(digest: string | undefined, published: string | undefined): string | undefined {
  if (digest === undefined || published === undefined || digest === published)
    return digest ?? published;
  throw badChecksum(`Its SHA-256 is ${digest}, but the published checksum is ${published}.`);
}
