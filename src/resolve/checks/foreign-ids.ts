import type { Decisions } from '../../decide/decide.ts';
import { isForEditors } from '../../model/extensions.ts';
import { pluginId, pluginKey } from '../../model/ids.ts';
import type { Release } from '../../model/release.ts';
import { groupBy } from '../../util/collections.ts';
import type { Reporter } from '../reporter.ts';

/** Warns once for each plug-in that ships another's extension with other bytes than the owner's. */
export function reportForeignIds(
  published: readonly Release[],
  { ownerOf }: Decisions,
  report: Reporter,
): void {
  const foreign = published.flatMap((release) =>
    release.archives.flatMap((archive) => {
      const extension = archive.ownership === 'foreign' && archive.facts?.extension;
      return extension && isForEditors(extension) ? { release, archive, id: extension.id } : [];
    }),
  );
  for (const same of groupBy(
    foreign,
    (it) => `${pluginKey(it.release)} ${it.id.toLowerCase()}`,
  ).values()) {
    const [{ release, archive, id }] = same;
    const versions = [...new Set(same.map((it) => it.release.version))];
    report('warning', release, archive.url, {
      code: 'foreign-id',
      message: `${pluginId(release)} ${versions.join(', ')} ships ${id}, which belongs to ${ownerOf(archive)?.name ?? ''}, with bytes that are none of its releases. Che gets them, and the gallery does not.`,
      fix: `If you did not expect that, list ${versions.map((it) => `${pluginId(release)}@${it}`).join(', ')} under "block". Otherwise ship one of the owner's releases.`,
    });
  }
}
