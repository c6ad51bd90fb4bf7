import { extensionsOf } from '../model/archives.ts';
import type { Plugin } from '../model/catalog.ts';
import { extensionKey, pluginId, pluginKey } from '../model/ids.ts';
import type { Problems } from '../model/problem.ts';
import { lineageOf, type ProjectTypeDefinition } from '../model/project-types.ts';
import type { ProjectType } from '../model/schemas/api.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote } from '../util/text.ts';
import { PluginLookup } from './lookup.ts';

/** Gives each type the plug-ins that this registry has for it, its parents' included. */
export function resolveProjectTypes(
  types: readonly ProjectTypeDefinition[],
  plugins: readonly Plugin[],
  problems: Problems,
): ProjectType[] {
  const lookup = new PluginLookup(plugins);
  const shipping = new Map(
    plugins.toReversed().flatMap((plugin) =>
      extensionsOf({
        archives: plugin.latest.archives.filter(
          (it) => it.ownership !== 'foreign' && !it.isHeldBack,
        ),
      }).map(({ id }) => [id.toLowerCase(), plugin]),
    ),
  );

  function find(id: string): Plugin | undefined {
    const plugin = lookup.findAll(id)[0] ?? shipping.get(extensionKey(id));
    const successor = plugin?.latest.deprecation?.successor;
    return successor ? lookup.findAll(pluginKey(successor))[0] : plugin;
  }

  for (const { ids, at } of types.flatMap((type) => type.plugins)) {
    const [id = ''] = ids;
    if (!at || find(id)) continue;
    problems.warning(at, {
      code: 'unknown-plugin',
      message: `${quote(id)} is not in the registry, or is blocked, so it is never recommended.`,
      fix: `${didYouMean(id, lookup.spellings())}Add it, or remove it here.`,
    });
  }

  return types.map((type) => {
    const { id, title, description, files, parents, mixin } = type;
    // A mixin's primary parents say where it applies, and bring their plug-ins themselves.
    const sources = lineageOf(type, types).filter((it) => !mixin || it.mixin);
    const found = sources
      .flatMap((it) => it.plugins)
      .flatMap(({ ids }) => ids.map(find).find(Boolean) ?? []);
    return {
      id,
      title,
      description,
      mixin,
      files: [...files],
      parents: [...parents],
      plugins: [...new Set(found.map(pluginId))],
    };
  });
}
