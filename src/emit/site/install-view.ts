import { pickBuild } from '../../formats/pick-build.ts';
import { galleryArchivesOf } from '../../model/archives.ts';
import { toManifestVersion } from '../../model/extensions.ts';
import { extensionKey } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import { stabilityOfRelease, type Release } from '../../model/release.ts';
import { planForOlderEditors, planInstall, platformsOf } from '../../site/install-plan.ts';
import type { InstallView } from '../../site/plugin-view.ts';
import { groupBy } from '../../util/collections.ts';
import type { PluginWithRelated } from './related.ts';

function buildsOf(release: Release) {
  return galleryArchivesOf(release).flatMap(({ facts, file, url, isHeldBack }) =>
    facts && !isHeldBack
      ? {
          ...facts.extension,
          id: facts.extension.id.toLowerCase(),
          version: toManifestVersion(facts.extension.version),
          preRelease: stabilityOfRelease(release) === 'pre-release',
          sha256: facts.sha256,
          ...(file ? { path: file.path } : { url }),
          release,
        }
      : [],
  );
}

/** How editors get exactly this release. Undefined if they cannot have it. */
export function installViewOf(
  release: Release,
  { releases, supply = {} }: PluginWithRelated,
  isMainPage: boolean,
): InstallView | undefined {
  const own = buildsOf(release);
  if (own.length === 0) return undefined;
  const plan = planInstall(own, supply);

  // What an editor takes if it is given the id alone.
  const id = extensionKey(release);
  const all = releases.flatMap(buildsOf).filter((it) => it.id === id);
  const picks = platformsOf(all).flatMap((platform) => {
    const picked = pickBuild(all, { platform });
    return picked ? { platform, release: picked.release } : [];
  });
  const isPicked = isMainPage && picks.every((it) => it.release === release);
  const unserved = picks.filter(
    (it) => it.release !== release && !pickBuild(own, { platform: it.platform }),
  );
  return {
    plan,
    older: planForOlderEditors(own, supply, plan),
    names: [
      ...new Set(own.map((it) => (isPicked && it.id === id ? id : `${it.id}@${it.version}`))),
    ],
    alternatives: [...groupBy(unserved, (it) => it.release)].map(([other, same]) => ({
      version: other.version,
      page: paths.releasePage(other),
      platforms: same.map(({ platform }) => platform),
    })),
  };
}
