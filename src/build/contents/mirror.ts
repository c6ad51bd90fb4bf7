import {
  REGISTRY_RELATIVE,
  underChe,
  type Archive,
  type ArchiveFacts,
} from '../../model/archives.ts';
import type { Plugin } from '../../model/catalog.ts';
import { archiveFileName } from '../../model/extensions.ts';
import { Fault } from '../../model/fault.ts';
import { pluginId, releaseId } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import type { Finding } from '../../model/problem.ts';
import type { Release } from '../../model/release.ts';
import { quoteAddress } from '../../util/text.ts';
import { isWebUrl } from '../../model/urls.ts';
import { mapReleases } from '../../resolve/map-releases.ts';
import { copiesOf, fetchAll, type FetchContext } from './fetch-all.ts';

/** Points every release at copies of its archives. One that cannot be had is an error. */
export async function mirrorArchives(
  plugins: readonly Plugin[],
  context: FetchContext,
): Promise<{ plugins: Plugin[]; isWhole: boolean }> {
  const { store, report } = context;
  const archives = plugins
    .flatMap((plugin) => plugin.releases)
    .flatMap((release) => release.archives);
  const copies = await fetchAll(archives, async ({ url, file, facts }) => {
    if (file || !facts) return undefined;
    const path = mirrorPathOf(facts);
    return { path, source: await store.archive({ ...facts, url, ...copiesOf(path, context) }) };
  });
  const moved = new Map<string, string>();

  function mirrored(archive: Archive, release: Release): Archive {
    const file = copies.get(archive);
    if (!file) return archive;
    if (file instanceof Fault) {
      report('error', release, archive.url, cannotMirror(release, archive, file));
      return archive;
    }
    const url = REGISTRY_RELATIVE + underChe(file);
    moved.set(archive.url, url);
    return { ...archive, url, file };
  }

  const withCopies = mapReleases(plugins, (release) => ({
    ...release,
    archives: release.archives.map((it) => mirrored(it, release)),
  }));
  const linked = mapReleases(withCopies, (release) => ({
    ...release,
    dependencyUrls: release.dependencyUrls?.map((url) => moved.get(url) ?? url),
  }));
  return { plugins: linked, isWhole: ![...copies.values()].some((it) => it instanceof Fault) };
}

function cannotMirror(release: Release, { url }: Archive, fault: Fault): Finding {
  const { code, message, fix } = fault.about(
    `${releaseId(release)} cannot be mirrored from ${quoteAddress(url)}`,
  );
  const block = `run "pegboard block ${pluginId(release)}@${release.version}".`;
  // No address can be corrected for what its source has deleted.
  return {
    code,
    message,
    fix:
      code === 'dead-link'
        ? `To go on without it, ${block}`
        : `${fix} Or, to go on without it, ${block}`,
  };
}

/** For Che too, each icon is then the registry's own copy, or the default one. */
export function withoutRemoteIcons(plugins: readonly Plugin[]): Plugin[] {
  return mapReleases(plugins, (release) => {
    const { url, file } = release.icon;
    return isWebUrl(url ?? '')
      ? { ...release, icon: { file, url: file && `/${underChe(file)}` } }
      : release;
  });
}

/** The hash keeps apart what has one name. Nothing of the source's address is in it. */
function mirrorPathOf({ sha256, extension }: ArchiveFacts): string {
  return `${paths.che}/resources/${sha256.slice(0, 32)}/${archiveFileName(extension)}`;
}
