import { mainArchiveOf } from '../model/archives.ts';
import type { Release } from '../model/release.ts';
import type { Changes, Contributions } from '../model/schemas/contributions.ts';
import { stabilityOf } from '../model/versions.ts';

export type ContributionsOf = (release: Release) => Contributions | undefined;

export interface Described {
  readonly release: Release;
  readonly contributions?: Contributions;
  readonly changes?: Changes;
}

/** Each release, newest first, with what it adds to an editor and what it changed. */
export function describeReleases(
  releases: readonly Release[],
  contributionsOf: ContributionsOf,
): Described[] {
  const all = releases.map((release) => ({ release, contributions: contributionsOf(release) }));
  return all.map((it, index) => {
    const before = all[index + 1];
    const isOrdered =
      before && [it, before].every(({ release }) => stabilityOf(release.version) !== 'channel');
    return isOrdered ? { ...it, changes: changesBetween(before, it) } : it;
  });
}

function changesBetween(before: Described, after: Described): Changes {
  /** Each item is a name and what must stay equal. Nothing means that it is not known. */
  function delta(itemsOf: (it: Described) => (readonly [string, string?])[] | undefined) {
    const [old, now] = [itemsOf(before), itemsOf(after)].map(
      (items) => items && new Map(items.map(([name, value]) => [name, value])),
    );
    if (!old || !now) return undefined;
    const found = {
      added: [...now.keys()].filter((name) => !old.has(name)),
      removed: [...old.keys()].filter((name) => !now.has(name)),
      changed: [...now.keys()].filter((name) => old.has(name) && old.get(name) !== now.get(name)),
    };
    return Object.values(found).some((names) => names.length > 0) ? found : undefined;
  }
  const [was, is] = [before, after].map(({ release }) => mainArchiveOf(release)?.facts?.extension);
  return {
    since: before.release.version,
    settings: delta(({ contributions }) =>
      contributions?.settings.map((it) => [
        it.key,
        JSON.stringify([it.default, it.types, it.allowed.map(({ value }) => value)]),
      ]),
    ),
    commands: delta(({ contributions }) => contributions?.commands.map(({ id }) => [id])),
    dependencies:
      was && is && delta(({ release }) => release.dependencies.map(({ id }) => [id.toLowerCase()])),
    engine: was && is && was.engine !== is.engine ? { from: was.engine, to: is.engine } : undefined,
    images: delta(({ release }) =>
      release.remoteDefinition === undefined
        ? [...release.containers, ...release.initContainers].map(({ image }) => [image])
        : undefined,
    ),
  };
}
