import { parseReference, pluginId, refersTo, toSlashedId, type Reference } from '../model/ids.ts';
import { UsageError } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote } from '../util/text.ts';
import { listPlugins } from './inventory.ts';

/** The plug-in or release that `--only` or `--accept` names. */
export function findPlugin(registry: Registry, text: string, option: 'only' | 'accept'): Reference {
  const reference = parseReference(text);
  const needsVersion = option === 'accept';
  if (!reference || (reference.version !== undefined) !== needsVersion) {
    throw new UsageError(
      `--${option} takes publisher.name${needsVersion ? '@version' : ''}, not ${quote(text)}.`,
    );
  }
  const all = [...listPlugins(registry).values()];
  const listed = all.find(({ plugin }) => refersTo({ plugin: reference.plugin }, plugin));
  if (!listed) {
    const hint = didYouMean(
      toSlashedId(reference.plugin),
      all.map(({ plugin }) => pluginId(plugin)),
    );
    throw new UsageError(`${quote(reference.plugin)} is not in the registry. ${hint}`.trimEnd());
  }
  const versions = [
    ...listed.references,
    ...registry.entries
      .map(({ release }) => release)
      .filter((it) => refersTo(reference, it, it.version)),
  ];
  // An archive that has changed its id is not locked, so its version is not known here.
  const mayBeNew = listed.sourceConfig && listed.sourceConfig.origin.kind !== 'openvsx';
  if (
    needsVersion &&
    !mayBeNew &&
    !versions.some(({ version }) => refersTo(reference, listed.plugin, version))
  ) {
    throw new UsageError(
      `${pluginId(listed.plugin)} has no version ${quote(reference.version ?? '')}.`,
    );
  }
  return reference;
}
