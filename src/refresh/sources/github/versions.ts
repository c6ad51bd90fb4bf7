// A tag is only a hint at a release's version. The archive has the version, but costs a download.
import { toManifestVersion, toReleaseVersion } from '../../../model/extensions.ts';
import { compareText } from '../../../util/text.ts';
import { compareVersions } from '../../../model/versions.ts';
import type { OfferedBuild, ReleaseQuery, Offer } from '../source.ts';

export interface Tagged {
  readonly tag: string;
  readonly published: string;
  readonly preRelease: boolean;
  readonly fileNames: readonly string[];
  readonly builds: readonly OfferedBuild[];
}

interface VersionGuess {
  readonly release: Tagged;
  /** The version number in the release's tag. */
  readonly hint?: string;
  /** The tag without its numbers. `v1.2.3-vscode` and `v1.3.0-vscode` have one pattern. */
  readonly pattern: string;
  version?: string;
}

/**
 * The releases, newest first. The archives of the most recent ones are read, and show which patterns
 * of tags are reliable. A release with any other tag goes by its date, and has no version yet.
 */
export async function toOffers(releases: readonly Tagged[], query: ReleaseQuery): Promise<Offer[]> {
  const guesses = releases.toSorted((a, b) => compareText(b.published, a.published)).map(toGuess);
  const eligible = guesses.filter(({ release }) => query.wants({ preRelease: release.preRelease }));
  const samples = new Set([
    ...eligible.slice(0, query.keep),
    ...eligible.filter(({ hint }) => hint === undefined).slice(0, query.keep),
  ]);

  const isReliable = new Map<string, boolean>();
  for (const guess of samples) {
    const found = guess.version ?? (await query.versionIn(guess.release.builds));
    // An archive that cannot be read must not fail a run that would have had no use for it.
    guess.version = found ?? guess.hint;
    if (found !== undefined && isReliable.get(guess.pattern) !== false)
      isReliable.set(guess.pattern, found === guess.hint);
  }
  for (const guess of guesses) if (isReliable.get(guess.pattern)) guess.version ??= guess.hint;

  const rank = ({ version, hint, pattern }: VersionGuess) =>
    version ?? (isReliable.get(pattern) === false ? undefined : hint);
  const sorted = guesses
    .filter((it) => rank(it) !== undefined)
    .sort((a, b) => compareVersions(rank(b) ?? '', rank(a) ?? ''));
  for (const guess of guesses.filter((it) => rank(it) === undefined)) {
    const older = sorted.findIndex((it) => guesses.indexOf(it) > guesses.indexOf(guess));
    sorted.splice(older < 0 ? sorted.length : older, 0, guess);
  }
  return sorted.map(({ version, release: { tag, preRelease, builds } }) => ({
    version,
    label: tag,
    preRelease,
    builds,
  }));
}

function toGuess(release: Tagged): VersionGuess {
  const tag = release.tag.slice(-100);
  const [, hint, suffix = ''] = /(\d+(?:\.\d+)+)([-+][-+.\w]+)?/.exec(tag) ?? [];
  // vsce names a file after the version in it, so a tag that the file's name repeats is no guess.
  const isInEveryName = (version: string) =>
    release.fileNames.every((name) =>
      name.replace(/[-@](linux|alpine|darwin|win32)-\w+/, '').endsWith(`-${version}.vsix`),
    );
  const version = [hint, hint && toManifestVersion(hint + suffix)].find(
    (it) => it && isInEveryName(it),
  );
  return {
    release,
    hint,
    pattern: tag.replace(/\d+/g, '0'),
    version: version && toReleaseVersion(version),
  };
}
