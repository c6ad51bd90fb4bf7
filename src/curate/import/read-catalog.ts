import { itemsOf } from '../../load/yaml/children.ts';
import type { Place } from '../../load/yaml/place.ts';
import { hasKey } from '../../load/yaml/read.ts';
import { importChePlugin, importEditor } from './che-items.ts';
import type { FileContext, Imported } from './context.ts';
import { importTheiaCatalog } from './theia-catalog.ts';

/** Imports one of Che's catalogs, or the devfile of one editor. */
export async function readCatalog(top: Place, context: FileContext): Promise<Imported[]> {
  const each = (places: readonly Place[], read: typeof importEditor) =>
    places.flatMap((place) => context.losses.unlessFaulty(() => read(place, context)) ?? []);
  if (hasKey(top, 'schemaVersion')) return each([top], importEditor);
  const plugins = itemsOf(top.at('plugins'));
  const isChePlugin = (item: Place) => hasKey(item, 'containers');
  return [
    ...each(itemsOf(top.at('editors')), importEditor),
    ...each(plugins.filter(isChePlugin), importChePlugin),
    ...(await importTheiaCatalog(
      plugins.filter((it) => !isChePlugin(it)),
      context,
    )),
  ];
}
