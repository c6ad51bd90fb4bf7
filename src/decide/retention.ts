// What `refresh --prune` must keep, so that pruning changes nothing that editors get.
import { extensionsOf } from '../model/archives.ts';
import { pluginKey } from '../model/ids.ts';
import type { Registry } from '../model/registry.ts';
import { compareVersions } from '../model/versions.ts';
import { groupBy } from '../util/collections.ts';
import type { Decision } from './decide.ts';
import { sourceConfigFinder } from './dependencies.ts';
import { isInOutput } from './reasons.ts';
import { runsOn } from './selection.ts';

/**
 * The locked releases to keep: those that are blocked or on their way to everyone, and for each target the newest one that is offered. A lock
 * without a source.yaml counts only if `areNeeded` says that it is needed as a dependency.
 */
export function retained(
  decisions: readonly Decision[],
  registry: Registry,
  areNeeded: boolean,
): Decision[] {
  const sourceConfigOf = sourceConfigFinder(registry);
  const { targets, platforms } = registry.refresh;
  const homeOf = ({ release }: Decision) => pluginKey(sourceConfigOf(release) ?? release);
  const locked = decisions.filter(
    ({ entry, release }) => entry.isLocked && (sourceConfigOf(release) ?? areNeeded),
  );

  return [...groupBy(locked, homeOf)].flatMap(([home, all]) => {
    const isAtHome = ({ release }: Decision) => Number(pluginKey(release) === home);
    const newestFirst = all.sort(
      (a, b) => compareVersions(b.release.version, a.release.version) || isAtHome(b) - isAtHome(a),
    );
    const stable = newestFirst.filter(({ release }) => !release.preRelease);
    const isOffered = ({ reason }: Decision) => !reason || reason === 'outranked';
    const takesPreReleases =
      sourceConfigOf(all[0].release)?.preReleases === true || !stable.some(isOffered);
    const builtFor = all.flatMap(({ release }) => extensionsOf(release).map((it) => it.platform));
    const allTargets = [...new Set([...targets.platforms, ...(platforms ?? builtFor)])].flatMap(
      (platform) => [undefined, ...targets.editors].map((editor) => ({ editor, platform })),
    );
    const newest = [stable, takesPreReleases ? newestFirst : []].flatMap((some) =>
      allTargets.map((target) =>
        some.find((it) => isOffered(it) && runsOn({ builds: extensionsOf(it.release) }, target)),
      ),
    );
    // A pin whose version is withheld holds only while an older release is left.
    const underPin = newestFirst.find(
      (it) => it.evidence.pin && isInOutput(it) && it.reason !== 'pin',
    );
    const updated = new Set(all.map((it) => it.evidence.update?.after));
    // Without the release before it, an update would count as a first release, and go to everyone.
    const underUpdates = all.filter(({ release }) => updated.has(release.version));
    const withheld = all.filter((it) => it.state === 'blocked' || it.reason === 'rollout');
    return [...new Set([...newest, underPin, ...underUpdates, ...withheld])].filter(
      (it) => it !== undefined,
    );
  });
}
