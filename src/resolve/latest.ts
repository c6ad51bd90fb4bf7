import type { Plugin, Withheld } from '../model/catalog.ts';
import { pluginId } from '../model/ids.ts';
import type { Problems } from '../model/problem.ts';
import type { Entry, Pin, SourceConfig } from '../model/registry.ts';
import { stabilityOfRelease, type Hold, type Release } from '../model/release.ts';
import { isAllowedBy } from '../model/requests.ts';
import { compareVersions, isAbovePin, LATEST } from '../model/versions.ts';
import { isCopyOf } from '../decide/copies.ts';

/** What holds back a version. `versions` is that of the source that it came from, and the pin outranks it. */
export function holdOn(version: string, pinned?: string, versions?: string): Hold | undefined {
  if (isAbovePin(version, pinned)) return 'pin';
  return version === pinned || isAllowedBy(versions, version) ? undefined : 'versions';
}

/** Of releases in order: the newest that is stable and not held back, or failing that the best of the rest. */
export function bestOf(releases: readonly Release[]): Release | undefined {
  const offered = releases.filter(({ heldBack }) => !heldBack);
  // Pre-releases sort before channels.
  return offered.find((it) => stabilityOfRelease(it) === 'stable') ?? offered[0] ?? releases[0];
}

/** Orders one plug-in's releases, marks those that are held back, and decides which `latest` stands for. */
export function toPlugin(
  entries: readonly [Entry, ...Entry[]],
  { pin, sourceConfig, waiting }: { pin?: Pin; sourceConfig?: SourceConfig; waiting?: Withheld[] },
  problems: Problems,
): Plugin {
  const { publisher, name } = entries[0].release;
  const plugin = {
    publisher,
    name,
    ...(waiting && { waiting: waiting.toSorted((a, b) => compareVersions(b.version, a.version)) }),
  };
  const committed = entries.find((entry) => entry.release.version === LATEST);
  const numbered = entries.filter((entry) => entry !== committed);
  const pinned = holdingVersion(pin, entries, waiting ?? [], problems);
  const releases = numbered
    .map(({ release, isLocked }) => {
      const heldBack = holdOn(
        release.version,
        pinned,
        isLocked ? sourceConfig?.versions : undefined,
      );
      return heldBack ? { ...release, heldBack } : release;
    })
    .sort((a, b) => compareVersions(b.version, a.version));
  const chosen = releases.find(({ version }) => version === pinned);

  if (committed && chosen && !isCopyOf(chosen, committed.release)) {
    problems.warning(committed.idAt, {
      code: 'ignored-file',
      message: `This folder is ignored, because latest.txt pins ${chosen.version}.`,
      fix: 'Delete the folder, or delete latest.txt.',
    });
  }
  if (chosen) return { ...plugin, latest: chosen, releases };

  const original = committed && releases.find((release) => isCopyOf(release, committed.release));
  if (committed && !original)
    return {
      ...plugin,
      latest: committed.release,
      releases: [committed.release, ...releases],
    };
  const latest =
    (original?.heldBack ? undefined : original) ?? bestOf(releases) ?? entries[0].release;
  if (latest.heldBack && sourceConfig) {
    problems.warning(sourceConfig.at, {
      code: 'held-back',
      message: `Every locked release of ${pluginId(latest)} is held back, so editors are offered none.`,
      fix: `Run "pegboard refresh --only ${pluginId(latest)}" to lock one that is allowed, or widen "versions" so that it takes in ${latest.version}.`,
    });
  }
  return { ...plugin, latest, releases };
}

/** Blocking the pinned version must not let out what the pin held back, as long as an older one of `versions` is left. */
export function isPinInForce(pinned: string | undefined, versions: readonly string[]): boolean {
  return versions.some((it) => it === pinned || isAbovePin(pinned ?? '', it));
}

function holdingVersion(
  pin: Pin | undefined,
  entries: readonly Entry[],
  waiting: readonly Withheld[],
  problems: Problems,
): string | undefined {
  const versions = entries.map(({ release }) => release.version);
  if (!pin || versions.includes(pin.version)) return pin?.version;
  const holds = isPinInForce(pin.version, versions);
  const waits = waiting.some(({ version }) => version === pin.version);
  problems.warning(pin.at, {
    code: 'blocked-pin',
    message: `Version ${pin.version} ${waits ? 'waits for review' : 'is blocked'}, so ${holds ? 'an older one takes its place. Newer ones stay held back' : 'this pin is ignored'}.`,
    fix: `${waits ? 'Approve it, pin' : 'Pin'} another version, or delete this file to use the highest that is allowed.`,
  });
  return holds ? pin.version : undefined;
}
