import type { Catalog } from '../../model/catalog.ts';
import { releaseId } from '../../model/ids.ts';
import { checkMirrorable } from '../../resolve/checks/mirrorable.ts';
import type { Reporter } from '../../resolve/reporter.ts';
import { attachContents } from './attach.ts';
import type { FetchContext } from './fetch-all.ts';
import { mirrorArchives, withoutRemoteIcons } from './mirror.ts';
import { moveOutsideChe } from './outside-che.ts';

/** Gives the catalog the files that it publishes: documents, icons and, for a mirror, the archives. */
export async function withContents(catalog: Catalog, given: FetchContext): Promise<Catalog> {
  const { mirror, clients } = catalog.settings;
  const context = { ...given, isOutsideChe: !clients.includes('che') };
  const copied = mirror ? await mirrorArchives(catalog.plugins, context) : undefined;
  // The build has failed, and each archive that is missing has had its error.
  if (copied?.isWhole === false) return catalog;
  const attached = await attachContents(copied?.plugins ?? catalog.plugins, context);
  const plugins = mirror ? withoutRemoteIcons(attached) : attached;
  return { ...catalog, plugins: context.isOutsideChe ? moveOutsideChe(plugins) : plugins };
}

/** For `--keep-going`: reports each release that a mirror cannot have whole, and gives their ids. */
export async function findUnavailable(
  { settings, plugins }: Catalog,
  given: FetchContext,
): Promise<Set<string>> {
  const ids = new Set<string>();
  const report: Reporter = (severity, release, url, finding) => {
    ids.add(releaseId(release));
    given.report(severity, release, url, {
      ...finding,
      message: `${finding.message} It is left out.`,
    });
  };
  if (!settings.mirror) return ids;
  checkMirrorable(plugins, report);
  await mirrorArchives(plugins, {
    ...given,
    report,
    isOutsideChe: !settings.clients.includes('che'),
  });
  return ids;
}
