// Which archives install a release on each platform, with all that it needs.
import { pickBuild } from '../formats/pick-build.ts';
import { engineFloor } from '../model/engines.ts';
import { isBuiltInto, needsOf } from '../model/extensions.ts';
import { buildFor, comparePlatforms, UNIVERSAL } from '../model/platforms.ts';
import { compareVersions } from '../model/versions.ts';
import { distinctBy, groupBy } from '../util/collections.ts';

/** One archive that an editor can be given. */
export interface Download {
  /** `publisher.name`, in lower case. */
  readonly id: string;
  readonly version: string;
  readonly platform: string;
  readonly engine?: string;
  readonly preRelease?: boolean;
  readonly dependencies: readonly string[];
  readonly pack: readonly string[];
  readonly sha256: string;
  /** Its path in the output, or else its web address. */
  readonly path?: string;
  readonly url?: string;
}

/** Why editors cannot get an extension from this registry. */
export interface Absence {
  readonly state: 'blocked' | 'waiting' | 'held-back' | 'allowed' | 'missing' | 'no-build';
  /** The curator's or the advisory's words for a block. */
  readonly reason?: string;
  /** The page that tells more. */
  readonly page?: string;
  /** Set if the curator has decided that what needs it is installed without it. */
  readonly isWaived?: boolean;
}

/** What the registry has of each dependency and pack member, by id in lower case. Builds are newest first. */
export type Supply = Readonly<Record<string, { builds: readonly Download[]; absence?: Absence }>>;

export interface Unmet extends Absence {
  readonly id: string;
  /** The extension that names it. */
  readonly by: string;
  readonly isRequired: boolean;
}

export interface InstallPlan {
  /** For each platform that can have the release, its archives, each after what it needs. `universal` is every other platform. */
  readonly downloads: ReadonlyMap<string, readonly Download[]>;
  /** The dependencies for lack of which some or all platforms cannot have it. */
  readonly obstacles: readonly Unmet[];
  readonly leftOut: readonly Unmet[];
  /** The oldest VS Code that accepts all the archives. */
  readonly engine: string;
}

export const isInstallable = ({ downloads }: InstallPlan): boolean => downloads.size > 0;

/** Stands for an editor whose version is not known, and which is taken to be up to date. */
const NEWEST = '999.0.0';

const floorsOf = (builds: readonly Download[]) =>
  [...new Set(builds.map(({ engine }) => engineFloor(engine)))].sort(compareVersions);

/** The platforms that some build is made for, and `universal` for the rest. A browser runs no command. */
export function platformsOf(builds: readonly Pick<Download, 'platform'>[]): string[] {
  return [...new Set([UNIVERSAL, ...builds.map(({ platform }) => platform)])]
    .filter((it) => it !== 'web')
    .sort(comparePlatforms);
}

/** `own` are the release's builds, which are installed whatever `editorVersion` is. */
export function planInstall(
  own: readonly Download[],
  supply: Supply,
  editorVersion?: string,
): InstallPlan {
  const downloads = new Map<string, Download[]>();
  const [obstacles, leftOut]: [Unmet[], Unmet[]] = [[], []];
  const ownById = [...groupBy(own, ({ id }) => id).values()];
  const platforms = platformsOf([...own, ...Object.values(supply).flatMap((it) => it.builds)]);
  for (const platform of platforms) {
    const roots = ownById.flatMap((same) => buildFor(platform, same, (it) => it.platform) ?? []);
    if (roots.length === 0 || roots.length < ownById.length) continue;
    const found = follow(roots, supply, { platform, version: editorVersion });
    if (found.obstacle) obstacles.push(found.obstacle);
    else {
      downloads.set(platform, found.taken);
      leftOut.push(...found.leftOut);
    }
  }
  // A platform with no entry gets the universal plan, so one that cannot have that is listed with nothing.
  if (downloads.has(UNIVERSAL))
    for (const platform of platforms) downloads.set(platform, downloads.get(platform) ?? []);
  return {
    downloads,
    obstacles: distinctBy(obstacles, ({ id }) => id),
    leftOut: distinctBy(leftOut, ({ id, by, isRequired }) => (isRequired ? `${by} ${id}` : id)),
    engine: floorsOf([...downloads.values()].flat()).at(-1) ?? '0',
  };
}

/** The plan for the oldest VS Code that can have as much as `newest` gives, if that is older than `newest` needs. */
export function planForOlderEditors(
  own: readonly Download[],
  supply: Supply,
  newest: InstallPlan,
): InstallPlan | undefined {
  const [ownFloor = '0'] = floorsOf(own).slice(-1);
  const size = ({ obstacles, leftOut }: InstallPlan) => obstacles.length + leftOut.length;
  for (const floor of floorsOf([...own, ...Object.values(supply).flatMap((it) => it.builds)])) {
    if (compareVersions(floor, newest.engine) >= 0) break;
    if (compareVersions(floor, ownFloor) < 0) continue;
    const plan = planInstall(own, supply, floor);
    if (plan.downloads.size === newest.downloads.size && size(plan) <= size(newest)) return plan;
  }
  return undefined;
}

/** A pack member that lacks a dependency is left out. Any other such lack is an obstacle. */
function follow(
  roots: readonly Download[],
  supply: Supply,
  target: { platform: string; version?: string },
): { taken: Download[]; leftOut: Unmet[]; obstacle?: Unmet } {
  const [taken, leftOut]: [Download[], Unmet[]] = [[], []];
  const reached = new Set(roots.map(({ id }) => id));
  const failed = new Map<string, Unmet>();

  function take(build: Download): Unmet | undefined {
    const [takenBefore, leftOutBefore] = [taken.length, leftOut.length];
    reached.add(build.id);
    for (const need of needsOf(build)) {
      const id = need.id.toLowerCase();
      if (reached.has(id) || isBuiltInto(target.version ?? NEWEST, id)) continue;
      const { builds = [], absence } = supply[id] ?? {};
      const other = pickBuild(builds, target);
      const lack = absence ?? { state: builds.length > 0 ? 'no-build' : 'missing' };
      const unmet = other
        ? (failed.get(id) ?? take(other))
        : { ...lack, id, by: build.id, isRequired: need.isRequired };
      if (!unmet) continue;
      if (need.isRequired && !unmet.isWaived) {
        for (const undone of [build, ...taken.splice(takenBefore)]) reached.delete(undone.id);
        leftOut.length = leftOutBefore;
        failed.set(build.id, unmet);
        return unmet;
      }
      leftOut.push(other ? { ...unmet, by: id } : unmet);
    }
    taken.push(build);
    return undefined;
  }

  for (const root of roots) {
    const obstacle = take(root);
    if (obstacle) return { taken, leftOut, obstacle };
  }
  return { taken, leftOut };
}
