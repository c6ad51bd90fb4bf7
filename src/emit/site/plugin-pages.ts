import { mainArchiveOf } from '../../model/archives.ts';
import { latestVersionOf, type Plugin } from '../../model/catalog.ts';
import { paths } from '../../model/paths.ts';
import { dateOf, isRunnable, stabilityOfRelease, type Release } from '../../model/release.ts';
import { rootFrom } from '../../model/urls.ts';
import { LATEST } from '../../model/versions.ts';
import { describeReleases } from '../../formats/changes.ts';
import type { Page, Site } from '../../site/page.ts';
import type { VersionRow } from '../../site/plugin-view.ts';
import { contributionsOf } from '../../cache/contributions.ts';
import { documentsOf, type Rendered } from './documents.ts';
import { reviewOf } from './review.ts';

/** Only the main page lists all versions, so a new release does not make the others grow. */
export async function pluginPages(plugin: Plugin, site: Site): Promise<Page[]> {
  const { latest, releases } = plugin;
  const rendered: Rendered = new Map();
  const page = async (path: string, release: Release, versions?: VersionRow[]): Promise<Page> => ({
    view: 'plugin',
    path,
    site,
    release,
    latestVersion: latestVersionOf(plugin),
    versions,
    documents: await documentsOf(release, rootFrom(path), rendered),
    contributions: contributionsOf(release),
    review: reviewOf(release, releases),
    waiting: versions && plugin.waiting,
  });
  const versions = describeReleases(releases, contributionsOf).map(({ release, changes }) => ({
    version: release.version,
    date: dateOf(release),
    deprecated: release.deprecation !== undefined,
    heldBack: release.heldBack !== undefined,
    runnable: isRunnable(release),
    stability: stabilityOfRelease(release),
    size: mainArchiveOf(release)?.facts?.size,
    changes,
  }));
  const pages = [await page(paths.pluginPage(plugin), latest, versions)];
  for (const release of releases)
    if (release.version !== LATEST) pages.push(await page(paths.releasePage(release), release));
  return pages;
}
