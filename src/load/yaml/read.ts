import type { RegistryFolder } from '../folder.ts';
import { Place } from './place.ts';
import { parseYamlTree } from './tree.ts';

/** The top of a YAML file, or nothing once the reason has been reported. */
export function readYaml(folder: RegistryFolder, path: string): Place | undefined {
  const { problems } = folder;
  const source = folder.readText(path);
  const node = source && parseYamlTree(source, problems);
  return source && node && new Place({ source, problems }, node, '', node.offset);
}

export function hasKey({ node }: Place, key: string): boolean {
  return node?.kind === 'map' && node.fields.has(key);
}
