import type { Plugin } from '../model/catalog.ts';
import type { Problems } from '../model/problem.ts';
import type { Entry, Pin } from '../model/registry.ts';
import { stabilityOfRelease } from '../model/release.ts';
import { compareVersions, LATEST } from '../model/versions.ts';
import { isCopyOf } from './copies.ts';

/** Orders one plug-in's releases and decides which of them `latest` stands for. */
export function toPlugin(
  entries: readonly [Entry, ...Entry[]],
  pin: Pin | undefined,
  problems: Problems,
): Plugin {
  const { publisher, name } = entries[0].release;
  const all = entries
    .map((entry) => entry.release)
    .sort((a, b) => compareVersions(b.version, a.version));
  const releases = all.filter((release) => release.version !== LATEST);
  const committed = entries.find((entry) => entry.release.version === LATEST);
  const pinned = releases.find((release) => release.version === pin?.release.version);

  if (committed && pinned && !isCopyOf(pinned, committed.release)) {
    problems.warning(committed.idAt, {
      code: 'ignored-file',
      message: `This folder is ignored, because latest.txt pins ${pinned.version}.`,
      fix: 'Delete the folder, or delete latest.txt.',
    });
  }
  if (pinned) return { publisher, name, latest: pinned, releases };

  if (committed) {
    const original = releases.find((release) => isCopyOf(release, committed.release));
    return original
      ? { publisher, name, latest: original, releases }
      : { publisher, name, latest: committed.release, releases: [committed.release, ...releases] };
  }
  // Pre-releases sort before channels, so the first release is the best of the rest.
  const stable = releases.find((release) => stabilityOfRelease(release) === 'stable');
  return { publisher, name, latest: stable ?? releases[0] ?? entries[0].release, releases };
}
