import { isCopyOf } from '../decide/copies.ts';
import { bestOf } from '../decide/holds.ts';
import type { Plugin, Withheld } from '../model/catalog.ts';
import { pluginId } from '../model/ids.ts';
import type { Problems } from '../model/problem.ts';
import type { Entry, Pin, SourceConfig } from '../model/registry.ts';
import { LATEST, newestFirst } from '../model/versions.ts';

/** Orders one plug-in's releases, and finds the one that `latest` stands for. `pin` is the one in force. */
export function toPlugin(
  entries: readonly [Entry, ...Entry[]],
  { pin, sourceConfig, waiting }: { pin?: Pin; sourceConfig?: SourceConfig; waiting?: Withheld[] },
  problems: Problems,
): Plugin {
  const { publisher, name } = entries[0].release;
  const plugin = {
    publisher,
    name,
    ...(waiting && { waiting: waiting.toSorted(newestFirst) }),
  };
  const committed = entries.find((entry) => entry.release.version === LATEST);
  const releases = entries
    .filter((it) => it !== committed)
    .map((it) => it.release)
    .sort(newestFirst);
  const chosen = releases.find(({ version }) => version === pin?.version);

  if (committed && chosen && !isCopyOf(chosen, committed.release)) {
    problems.warning(committed.idAt, {
      code: 'ignored-file',
      message: `This folder is ignored, because latest.txt pins ${chosen.version}.`,
      fix: 'Delete the folder, or delete latest.txt.',
    });
  }
  if (chosen && !chosen.heldBack) return { ...plugin, latest: chosen, releases };

  const original = committed && releases.find((release) => isCopyOf(release, committed.release));
  if (committed && !original && !chosen)
    return {
      ...plugin,
      latest: committed.release,
      releases: [committed.release, ...releases],
    };
  const latest =
    (chosen || original?.heldBack ? undefined : original) ?? bestOf(releases) ?? entries[0].release;
  if (latest.heldBack && sourceConfig) {
    problems.warning(sourceConfig.at, {
      code: 'held-back',
      message: `Every locked release of ${pluginId(latest)} is held back, so editors are offered none.`,
      fix: releases.some((it) => it.heldBack === 'rollout')
        ? `To give everyone its update now, write "rollout: false" in this file.`
        : `Run "pegboard refresh --only ${pluginId(latest)}" to lock one that is allowed, or widen "versions" so that it takes in ${latest.version}.`,
    });
  }
  return { ...plugin, latest, releases };
}
