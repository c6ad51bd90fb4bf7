import { itemsOf } from '../../load/yaml/children.ts';
import type { Place } from '../../load/yaml/place.ts';
import { hasKey } from '../../load/yaml/read.ts';
import { importChePlugin, importEditor } from './che-items.ts';
import type { FileContext, Imported } from './context.ts';
import { formatOf } from '../../load/formats/detect.ts';
import { importEntryFile } from './entry-files.ts';
import { importTheiaCatalog } from './theia-catalog.ts';

/** Imports one of Che's catalogs, or the file of one entry. */
export async function readCatalog(top: Place, context: FileContext): Promise<Imported[]> {
  const each = (places: readonly Place[], read: typeof importEditor) =>
    places.flatMap((place) => context.losses.unlessFaulty(() => read(place, context)) ?? []);
  const format = formatOf(top);
  if (format === 'meta.yaml' || format === 'che-plugin.yaml')
    return context.losses.unlessFaulty(() => importEntryFile(top, format, context)) ?? [];
  if (hasKey(top, 'schemaVersion')) return each([top], importEditor);
  const plugins = itemsOf(top.at('plugins'));
  const isChePlugin = (item: Place) => hasKey(item, 'containers');
  return [
    // Up to Che 7.29 an editor is written as a plug-in is, and later as a devfile.
    ...each(itemsOf(top.at('editors')), (it) =>
      hasKey(it, 'containers')
        ? importChePlugin(it, context, 'Che Editor')
        : importEditor(it, context),
    ),
    ...each(plugins.filter(isChePlugin), (it) => importChePlugin(it, context, 'Che Plugin')),
    ...(await importTheiaCatalog(
      plugins.filter((it) => !isChePlugin(it)),
      context,
    )),
  ];
}
