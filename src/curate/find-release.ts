import { parseReference, pluginId, refersTo } from '../model/ids.ts';
import { toReleaseVersion } from '../model/extensions.ts';
import { UsageError } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { newestFirst } from '../model/versions.ts';
import { suggestPlugin } from '../resolve/lookup.ts';
import { quote } from '../util/text.ts';

/** The releases that `ID` or `ID@VERSION` names, newest first, including withheld ones. */
export function findReleases({ entries }: Registry, text: string): [Release, ...Release[]] {
  const reference = parseReference(toReleaseVersion(text));
  if (!reference)
    throw new UsageError(`${quote(text)} does not name a release. Write publisher.name@version.`);
  const all = entries.map(({ release }) => release);
  const [newest, ...older] = all
    .filter((it) => refersTo({ plugin: reference.plugin }, it))
    .sort(newestFirst);
  if (!newest) {
    const hint = suggestPlugin(reference.plugin, all);
    throw new UsageError(
      `${quote(reference.plugin)} has no release in the registry. ${hint}`.trimEnd(),
    );
  }
  if (reference.version === undefined) return [newest, ...older];
  const own = [newest, ...older];
  const found =
    own.find((it) => refersTo(reference, it, it.version)) ??
    own.find((it) => refersTo(reference, it, `v${it.version}`));
  if (found) return [found];
  const versions = own.slice(0, 20).map((it) => it.version);
  throw new UsageError(
    `${pluginId(newest)} has no version ${quote(reference.version)}. It has ${versions.join(', ')}.`,
  );
}
