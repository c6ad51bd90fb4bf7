import type { EntryFolder } from '../discover.ts';
import type { RegistryFolder } from '../folder.ts';
import type { Place } from '../yaml/place.ts';
import { hasKey, readYaml } from '../yaml/read.ts';
import { readDefinition, readStandaloneChePlugin } from './che-plugin.ts';
import type { Draft } from './draft.ts';
import { readMetaV1 } from './meta-v1.ts';
import { readMetaV2 } from './meta-v2.ts';

/** Chooses the format of an entry. This is the last step that knows there are several. */
export function readDraft(folder: RegistryFolder, entry: EntryFolder): Draft | undefined {
  const meta = entry.meta === undefined ? undefined : readYaml(folder, entry.meta);
  const chePlugin = entry.chePlugin === undefined ? undefined : readYaml(folder, entry.chePlugin);
  if (entry.meta === undefined) {
    return chePlugin && readStandaloneChePlugin(chePlugin, entry.segments);
  }
  const definition = chePlugin && readDefinition(chePlugin);
  if (!meta) return undefined;
  // An unreadable che-plugin.yaml has had its error; its containers are not also "missing".
  if (entry.chePlugin !== undefined && !chePlugin) meta.at('spec').silence();
  return isV1(meta) ? readMetaV1(meta, definition, entry.segments) : readMetaV2(meta, definition);
}

/** A v2 file that lacks `apiVersion` is still told apart by its `spec`, or by having no `id`. */
function isV1(meta: Place): boolean {
  if (hasKey(meta, 'apiVersion') || hasKey(meta, 'spec')) return false;
  return ['id', 'url', 'attributes'].some((key) => hasKey(meta, key));
}
