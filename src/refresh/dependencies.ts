import { isAllowed } from '../decide/allow.ts';
import { blockOn } from '../decide/blocks.ts';
import { followNeeds, goWithout, type NeededExtension } from '../decide/needs.ts';
import { nameOf } from '../load/locks.ts';
import { describeNeed } from '../model/extensions.ts';
import { pluginKey, splitExtensionId } from '../model/ids.ts';
import { archivesIn, lockPath } from '../model/lock.ts';
import { wholeFile, type Finding, type Location, type Problem } from '../model/problem.ts';
import type { Registry, SourceConfig } from '../model/registry.ts';
import type { Extension, Lock } from '../model/schemas/lock.ts';
import { isCurated, type PluginInputs } from './inventory.ts';
import type { WalkResult } from './releases.ts';
import { explainEmpty } from './shortfalls.ts';
import type { Task } from './task.ts';

export const keyOfExtension = (id: string): string => pluginKey(splitExtensionId(id));

/** Finds the dependencies of releases that are not blocked. Each call reads the locks anew, as a refresh changes them. */
export class Needs {
  readonly #inputs: ReadonlyMap<string, PluginInputs>;
  readonly #locks: ReadonlyMap<string, Lock>;
  readonly #registry: Registry;

  constructor(
    inputs: ReadonlyMap<string, PluginInputs>,
    locks: ReadonlyMap<string, Lock>,
    registry: Registry,
  ) {
    this.#registry = registry;
    this.#inputs = inputs;
    this.#locks = locks;
  }

  /** What these plug-ins need, by plug-in key. The default is all that the curator has listed. */
  wanted(roots?: readonly string[]): Map<string, NeededExtension> {
    const start = roots?.flatMap((key) => this.#extensionsOf(key)) ?? this.#curatedExtensions();
    const isUnblocked = ({ id, version }: Extension) =>
      !blockOn(this.#registry, [splitExtensionId(id)], version);
    const wanted = followNeeds(
      start.filter(isUnblocked),
      (id) => this.#extensionsOf(keyOfExtension(id)).filter(isUnblocked),
      this.#registry.without,
    );
    // What editors get from their own marketplace is not fetched, but a dependency that is hosted already stays.
    const isHostedHere = (id: string) =>
      !isAllowed(this.#registry, id) || this.#locks.has(keyOfExtension(id));
    return new Map(
      [...wanted].flatMap(([id, need]) => (isHostedHere(id) ? [[keyOfExtension(id), need]] : [])),
    );
  }

  /** The keys of the extensions that the curator's own entries and sources supply. */
  supplied(): Set<string> {
    const curated = [...this.#inputs].filter(([, it]) => isCurated(it));
    return new Set([
      ...curated.map(([key]) => key),
      ...this.#curatedExtensions().map(({ id }) => keyOfExtension(id)),
    ]);
  }

  #curatedExtensions(): Extension[] {
    return [...this.#inputs].flatMap(([key, { sourceConfig, localExtensions }]) => {
      const named = this.#locks.get(key)?.archives.map((archive) => archive.extension) ?? [];
      return sourceConfig ? this.#extensionsOf(key) : [...localExtensions, ...named];
    });
  }

  #extensionsOf(key: string): Extension[] {
    const lock = this.#locks.get(key);
    const releases =
      lock?.releases.filter((it) => !blockOn(this.#registry, [nameOf(lock)], it.version)) ?? [];
    const locked = archivesIn(lock && { ...lock, releases }).map((archive) => archive.extension);
    return [...locked, ...(this.#inputs.get(key)?.localExtensions ?? [])];
  }
}

/** The implied source.yaml of a dependency: its newest release on Open VSX, and whatever the targets need. */
export function dependencySource(
  { id }: Pick<NeededExtension, 'id'>,
  at = wholeFile(lockPath(splitExtensionId(id))),
): SourceConfig {
  const remote = { archives: [], images: [] };
  return {
    ...splitExtensionId(id),
    origin: { kind: 'openvsx', address: id },
    keep: 1,
    preReleases: false,
    remote,
    at,
  };
}

export function blockedNeed(need: NeededExtension): Finding {
  return {
    code: 'missing-dependency',
    message: `${describeNeed(`${need.by.id} ${need.by.version}`, need)}, which is blocked.`,
    fix: `${goWithout(need.id)} To have it, lift the block.`,
  };
}

/** Reports a dependency of which no release could be locked. The fixes suit a plug-in with no source.yaml. */
export function reportUnmetNeed(
  { problems }: Task,
  need: NeededExtension & { readonly at: Location },
  { failure, releases, passedOver }: WalkResult,
  found: readonly Problem[],
): void {
  const subject = describeNeed(`${need.by.id} ${need.by.version}`, need);
  const cause = failure ?? found.find(({ code }) => code !== 'no-release');
  if (cause && ['source-failed', 'private-address'].includes(cause.code)) {
    const { code, message, fix } = cause;
    problems.error(need.at, {
      code,
      message: `${subject}, which could not be looked up: ${message}`,
      fix,
    });
    return;
  }

  const empty = explainEmpty(passedOver);
  const add = `To have it, run "pegboard add" with its file or address. If editors get it from their own marketplace, list it under "allow".`;
  const addPreRelease = `To have it, run "pegboard add ${need.id}@prerelease".`;
  const isPreRelease = passedOver.has('preReleases') && !passedOver.has('platforms');
  const byOptions = isPreRelease ? addPreRelease : empty.fix ? `Or: ${empty.fix}` : add;
  const toHaveIt = cause?.code === 'policy-violation' ? cause.fix : byOptions;
  problems.add(need.isRequired ? 'error' : 'warning', need.at, {
    code: 'missing-dependency',
    message: failure
      ? `${subject}, which ${releases.length > 0 ? 'Open VSX no longer has. What is locked stays' : 'no source has'}.`
      : `${subject}, which cannot be locked. ${cause?.message ?? empty.cause}`,
    fix:
      releases.length > 0
        ? `${goWithout(need.id)} Then run "pegboard refresh --prune".`
        : `${goWithout(need.id)} ${toHaveIt}`,
  });
}
