// A group's registry is made by the same emitters as the main one, into a folder of its own.
import type { Catalog } from '../model/catalog.ts';
import { paths } from '../model/paths.ts';
import { emitAll, pluginFiles } from './emitters.ts';
import { isCopy, type Batch, type OutputFile } from './output.ts';

type PluginInput = Parameters<typeof pluginFiles>[0];

export async function* emitWithGroups(
  catalog: Catalog,
  groups: readonly Catalog[],
): AsyncGenerator<Batch> {
  yield* emitAll(catalog);
  for (const group of groups) {
    const folder = paths.group(group.settings.group?.name ?? '');
    for await (const { input, make, ...rest } of emitAll(group))
      yield {
        ...rest,
        input: input === undefined ? undefined : { folder, input },
        make: async () => into(folder, await make()),
      };
  }
}

/** Makes a plug-in's files from the input of its batch alone. */
export async function filesOnAnyThread(
  given: PluginInput | { readonly folder: string; readonly input: PluginInput },
): Promise<OutputFile[]> {
  return 'folder' in given
    ? into(given.folder, await pluginFiles(given.input))
    : pluginFiles(given);
}

/** The main registry has every release that a group has, so it has each copied file too, under the same path. */
function into(folder: string, files: readonly OutputFile[]): OutputFile[] {
  return files.map((file) => ({
    ...file,
    path: folder + file.path,
    sameAs: isCopy(file.content) ? file.path : undefined,
  }));
}
