import type { Catalog, Settings } from '../model/catalog.ts';
import { catalogFilesOf } from './catalog/emit-catalog.ts';
import { cheFilesOf } from './che/emit-che.ts';
import { galleryExtensionsOf } from './gallery/extensions.ts';
import type { Batch, OutputFile } from './output.ts';
import * as registryEmitters from './registry-emitters.ts';
import { emitSearch } from './search/emit-search.ts';
import { siteFilesOf } from './site/emit-site.ts';
import { withRelated, type PluginWithRelated } from './site/related.ts';

/** For what concerns the registry as a whole. */
const EMITTERS: readonly ((catalog: Catalog) => Batch[] | Promise<Batch[]>)[] =
  Object.values(registryEmitters);

/** For what concerns one plug-in. Those files are most of a build, and any thread can make them. */
const PLUGIN_EMITTERS: readonly ((
  plugin: PluginWithRelated,
  settings: Settings,
) => OutputFile[] | Promise<OutputFile[]>)[] = [cheFilesOf, catalogFilesOf, siteFilesOf];

interface PluginInput extends Omit<PluginWithRelated, 'latest'> {
  /** Its position in `releases`. */
  readonly latest: number;
  readonly settings: Settings;
}

/** Search comes first, because Pagefind takes longest. The plug-ins come next, in steps short enough to keep it fed. */
export async function* emitAll(catalog: Catalog): AsyncGenerator<Batch> {
  yield* emitSearch(catalog);
  for (const plugin of withRelated(catalog, galleryExtensionsOf)) {
    const input: PluginInput = {
      ...plugin,
      latest: plugin.releases.indexOf(plugin.latest),
      settings: catalog.settings,
    };
    yield { input, make: () => pluginFiles(input), isForAnyThread: true };
  }
  for (const emit of EMITTERS) yield* await emit(catalog);
}

export async function pluginFiles({
  settings,
  latest: position,
  ...rest
}: PluginInput): Promise<OutputFile[]> {
  const latest = rest.releases[position];
  if (!latest) throw new Error(`The latest release of ${rest.name} is not among its releases.`);
  const files: OutputFile[] = [];
  for (const emit of PLUGIN_EMITTERS) files.push(...(await emit({ ...rest, latest }, settings)));
  return files;
}
