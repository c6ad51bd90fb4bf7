// Tells by its keys which of Che's and Pegboard's formats a YAML file has, whatever its name.
import { posix } from 'node:path';
import { itemsOf } from '../yaml/children.ts';
import type { Place } from '../yaml/place.ts';
import { hasKey } from '../yaml/read.ts';

/** Each format but `catalog` by the name that its file must have. */
export type Format = 'meta.yaml' | 'che-plugin.yaml' | 'devfile.yaml' | 'source.yaml' | 'catalog';

export function formatOf(top: Place): Format | undefined {
  const has = (...keys: string[]) => keys.some((key) => hasKey(top, key));
  if (has('schemaVersion')) return has('components') ? 'devfile.yaml' : undefined;
  if (has('type') && has('apiVersion', 'spec', 'url', 'attributes', 'extensions'))
    return 'meta.yaml';
  if (has('containers')) return 'che-plugin.yaml';
  if (has('openvsx', 'github') && !has('type', 'review', 'block')) return 'source.yaml';
  const items = ['plugins', 'editors'].flatMap((key) => itemsOf(top.at(key)));
  return items.some(isCatalogItem) ? 'catalog' : undefined;
}

export function isCatalogItem(item: Place): boolean {
  return ['extension', 'extensions', 'containers', 'schemaVersion'].some((key) =>
    hasKey(item, key),
  );
}

/** The file, unless it plainly has another format than its name says. That is one error in the place of many. */
export function ifNamedRightly(top: Place | undefined, name: Format): Place | undefined {
  const format = top && formatOf(top);
  // A che-plugin.yaml may have any of a meta.yaml's keys besides its containers.
  if (!format || format === name || (name === 'che-plugin.yaml' && hasKey(top, 'containers')))
    return top;
  const { file } = top.location;
  const needsId =
    format === 'che-plugin.yaml' && !['id', 'version', 'type'].every((key) => hasKey(top, key));
  const fixes: Partial<Record<Format, string>> = {
    catalog: `Move it out of ${file.split('/')[0] ?? ''}/, and give it to "pegboard import".`,
    'source.yaml': 'Rename it to source.yaml, in the folder plugins/<publisher>/<name>/.',
  };
  const where = name === 'source.yaml' ? ', in a folder for its version' : '';
  top.error({
    code: 'wrong-format',
    message: `This file is named ${posix.basename(file)}, but has the keys of ${format === 'catalog' ? "one of Che's catalogs" : `a ${format}`}.`,
    fix:
      fixes[format] ??
      `Rename it to ${format}${where}${needsId ? ', and give it an "id", a "version" and a "type"' : ''}.`,
  });
  return undefined;
}
