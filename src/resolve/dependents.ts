import type { Plugin } from '../model/catalog.ts';
import { pluginKey } from '../model/ids.ts';
import type { Release } from '../model/release.ts';
import { groupBy } from '../util/collections.ts';

/** By a plug-in's key: the releases of other plug-ins that depend on it or have it in their pack. */
export function dependentsIn(plugins: readonly Plugin[]): Map<string, Release[]> {
  const links = plugins
    .flatMap(({ releases }) => releases)
    .flatMap((release) =>
      release.dependencies.flatMap(({ plugin }) =>
        plugin && pluginKey(plugin) !== pluginKey(release)
          ? { key: pluginKey(plugin), release }
          : [],
      ),
    );
  return new Map(
    [...groupBy(links, ({ key }) => key)].map(([key, same]) => [
      key,
      same.map(({ release }) => release),
    ]),
  );
}
