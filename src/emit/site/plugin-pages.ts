import { mainBuildsOf } from '../../model/archives.ts';
import { latestVersionOf } from '../../model/catalog.ts';
import { paths } from '../../model/paths.ts';
import { formatBytes } from '../../model/quantities.ts';
import {
  dateOf,
  isEarly,
  isRunnable,
  stabilityOfRelease,
  type Release,
} from '../../model/release.ts';
import { rootFrom } from '../../model/urls.ts';
import { LATEST } from '../../model/versions.ts';
import { describeReleases } from '../../formats/changes.ts';
import type { Page, Site } from '../../site/page.ts';
import type { VersionRow } from '../../site/plugin-view.ts';
import { contributionsOf } from '../../cache/contributions.ts';
import { documentsOf, type Rendered } from './documents.ts';
import { installViewOf } from './install-view.ts';
import type { PluginWithRelated } from './related.ts';
import { reviewOf } from './review.ts';

function sizeOf(release: Release): string | undefined {
  const sizes = mainBuildsOf(release).flatMap(({ facts }) => facts?.size ?? []);
  if (sizes.length === 0) return undefined;
  return [...new Set([Math.min(...sizes), Math.max(...sizes)].map(formatBytes))].join(' to ');
}

/** Only the main page lists all versions, so a new release does not make the others grow. */
export async function pluginPages(plugin: PluginWithRelated, site: Site): Promise<Page[]> {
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
    blocked: versions && plugin.blocked,
    install: site.clients.includes('vscode')
      ? installViewOf(release, plugin, versions !== undefined)
      : undefined,
    supply: plugin.supply,
  });
  const versions = describeReleases(releases, contributionsOf).map(({ release, changes }) => ({
    version: release.version,
    date: dateOf(release),
    deprecated: release.deprecation !== undefined,
    heldBack: release.heldBack,
    isEarly: isEarly(release),
    runnable: isRunnable(release),
    stability: stabilityOfRelease(release),
    size: sizeOf(release),
    changes,
  }));
  const pages = [await page(paths.pluginPage(plugin), latest, versions)];
  for (const release of releases)
    if (release.version !== LATEST) pages.push(await page(paths.releasePage(release), release));
  return pages;
}
