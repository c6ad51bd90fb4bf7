import { engineAccepts } from '../model/engines.ts';
import { toManifestVersion } from '../model/extensions.ts';
import { buildFor } from '../model/platforms.ts';
import { isOnOffer, matching } from '../model/requests.ts';
import { groupBy } from '../util/collections.ts';
import type { GalleryBuild } from './gallery.ts';

type Candidate = Pick<GalleryBuild, 'version' | 'platform' | 'engine' | 'isHeldBack'> & {
  readonly preRelease?: boolean;
};

/**
 * What an editor would take: the newest release that fits it, and a pre-release only where there is no other.
 * `builds` are newest first. `target.version` is the editor's version of VS Code.
 */
export function pickBuild<Build extends Candidate>(
  builds: readonly Build[],
  target: { readonly version?: string; readonly platform?: string },
  request: { readonly versions?: string; readonly preReleases?: boolean } = {},
): Build | undefined {
  const wanted = request.versions && toManifestVersion(request.versions);
  const offered = matching(builds, wanted).filter(({ version, isHeldBack }) =>
    isOnOffer({ version, heldBack: isHeldBack ? 'pin' : undefined }, wanted),
  );
  const fitting = [...groupBy(offered, ({ version }) => version).values()]
    .flatMap(
      (same) =>
        (target.platform ? buildFor(target.platform, same, (it) => it.platform) : same[0]) ?? [],
    )
    .filter(({ engine = '*' }) => !target.version || engineAccepts(engine, target.version));
  const takesAny = request.preReleases === true || offered.every((it) => it.preRelease);
  return fitting.find((it) => takesAny || !it.preRelease);
}
