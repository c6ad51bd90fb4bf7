import type { Place } from '../../load/yaml/place.ts';
import { hasKey } from '../../load/yaml/read.ts';
import type { Origin } from '../../model/source-kinds.ts';
import { groupBy, unlessEmpty } from '../../util/collections.ts';
import { Fault } from '../../model/fault.ts';
import {
  pluginId,
  pluginKey,
  spellingsOf,
  splitExtensionId,
  type PluginName,
} from '../../model/ids.ts';
import { count, quote, quoteAddress } from '../../util/text.ts';
import { LATEST } from '../../model/versions.ts';
import { identify } from '../../refresh/identify.ts';
import { sourceProposal } from '../entry-text.ts';
import type { FileContext, Imported } from './context.ts';
import { readTheiaItem, type TheiaItem } from './theia-item.ts';

type NamedItem = TheiaItem & { readonly plugin: PluginName };

/** A source for each item and for each of its aliases. An item is imported whole or not at all. */
export async function importTheiaCatalog(
  places: readonly Place[],
  context: FileContext,
): Promise<Imported[]> {
  const items = places.flatMap(
    (place) => context.losses.unlessFaulty(() => readTheiaItem(place, context)) ?? [],
  );
  reportUnbuilt(items);
  const named = await withIds(items, context);
  const byId = new Map(named.flatMap((item) => spellingsOf(item.plugin).map((id) => [id, item])));
  const isEveryIdKnown = named.length === places.length;

  return named.flatMap((item) => {
    if (item.unbuilt !== undefined) return [];
    const extensions = context.losses.unlessFaulty(() =>
      extraArchivesOf(item, byId, isEveryIdKnown),
    );
    if (!extensions) return [];
    const spec = { ...item.spec, extensions: unlessEmpty(extensions) };
    const propose = (plugin: PluginName, deprecate?: object) => ({
      ...sourceProposal(plugin, {
        url: item.url,
        repository: item.repository,
        deprecate,
        spec: Object.values(spec).some(Boolean) ? spec : undefined,
      }),
      at: item.place.location,
    });
    const migrateTo = `${pluginId(context.registryEditor.spell(item.plugin))}/${LATEST}`;
    const aliases = item.aliases.filter((alias) => !byId.has(pluginKey(alias)));
    return [
      propose(item.plugin),
      ...aliases.map((alias) => propose(alias, { automigrate: true, migrateTo })),
    ];
  });
}

function reportUnbuilt(items: readonly TheiaItem[]): void {
  for (const [folder, same] of groupBy(items, ({ unbuilt }) => unbuilt)) {
    if (folder === undefined) continue;
    const lines = same.map(({ place }) => place.location.line).join(', ');
    same[0].place.at('sidecar', 'directory').error({
      code: 'not-imported',
      message: `The catalog does not say which image is built from ${quote(folder)}. Left out: ${count(same.length, 'item')}, from line ${lines}.`,
      fix: `Import again with --image ${folder}=REGISTRY/REPOSITORY:TAG.`,
    });
  }
}

/** Gives each item its id. Its archive is downloaded only if the item, its address and earlier imports do not tell. */
async function withIds(
  items: readonly TheiaItem[],
  { registryEditor, options }: FileContext,
): Promise<NamedItem[]> {
  const { sourceConfigs, refresh } = registryEditor.registry;
  const earlierIdOf = ({ url, aliases }: TheiaItem) =>
    sourceConfigs.find(
      (it) =>
        it.origin.kind === 'url' &&
        it.origin.address === url &&
        !aliases.some((alias) => pluginKey(alias) === pluginKey(it)),
    );
  const known = items.map((item) => ({ ...item, plugin: item.plugin ?? earlierIdOf(item) }));
  const isNeeded = items.some(
    (item) => item.unbuilt === undefined && item.extraDependencies.length > 0,
  );
  const unknown = known.filter(
    ({ plugin, unbuilt }) => !plugin && (unbuilt === undefined || isNeeded),
  );
  const origins = unknown.map(({ url }): Origin => ({ kind: 'url', address: url }));
  const ids = await identify(origins, refresh, options);

  return known.flatMap((item) => {
    const id = ids[unknown.indexOf(item)];
    if (id instanceof Fault) {
      const { message, fix } = id.about(`Only ${quoteAddress(item.url)} can tell this item's id`);
      item.place
        .at(hasKey(item.place, 'extension') ? 'extension' : 'extensions')
        .error({ code: 'not-imported', message, fix: `${fix} Or give the item an "id".` });
      return [];
    }
    const plugin = id === undefined ? item.plugin : splitExtensionId(id);
    return plugin ? { ...item, plugin } : [];
  });
}

/** The addresses of an item's `extraDependencies`. A missing one is an error while other items' ids are unknown. */
function extraArchivesOf(
  item: NamedItem,
  byId: ReadonlyMap<string, NamedItem>,
  isEveryIdKnown: boolean,
): string[] {
  const urls = item.extraDependencies.flatMap(({ id, place }) => {
    const found = byId.get(id.toLowerCase());
    if (found) return found.url;
    const message = `${quote(id)} is not among the items that could be read`;
    if (isEveryIdKnown) {
      const fix = `Add its address under "spec.extensions" in the source of ${pluginId(item.plugin)}.`;
      place.warning({ code: 'not-carried-over', message: `${message}.`, fix });
    } else {
      const fix = 'Mend the other errors, and import again.';
      place.error({
        code: 'not-imported',
        message: `${message}, so ${pluginId(item.plugin)} is left out.`,
        fix,
      });
    }
    return [];
  });
  return [...new Set([...item.otherUrls, ...urls])];
}
