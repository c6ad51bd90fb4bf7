import type { Catalog } from '../../model/catalog.ts';
import { attachContents } from './attach.ts';
import type { FetchContext } from './fetch-all.ts';
import { mirrorArchives, withoutRemoteIcons } from './mirror.ts';

/** Gives the catalog the files that it publishes: documents, icons and, for a mirror, the archives. */
export async function withContents(catalog: Catalog, context: FetchContext): Promise<Catalog> {
  if (!catalog.settings.mirror)
    return { ...catalog, plugins: await attachContents(catalog.plugins, context) };
  const { plugins, isWhole } = await mirrorArchives(catalog.plugins, context);
  // The build has failed, and each archive that is missing has had its error.
  if (!isWhole) return catalog;
  return { ...catalog, plugins: withoutRemoteIcons(await attachContents(plugins, context)) };
}
