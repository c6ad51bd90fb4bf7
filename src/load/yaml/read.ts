import type { Problems } from '../../model/problem.ts';
import type { RegistryFolder } from '../folder.ts';
import type { SourceText } from '../source-text.ts';
import { Place } from './place.ts';
import { parseYamlTree } from './tree.ts';

/** The top of a YAML file, or nothing once the reason has been reported. */
export function readYaml(folder: RegistryFolder, path: string): Place | undefined {
  const source = folder.readText(path);
  return source && parseYaml(source, folder.problems);
}

export function parseYaml(source: SourceText, problems: Problems): Place | undefined {
  const node = parseYamlTree(source, problems);
  return node && new Place({ source, problems }, node, '', node.offset);
}

export function hasKey({ node }: Place, key: string): boolean {
  return node?.kind === 'map' && node.fields.has(key);
}
