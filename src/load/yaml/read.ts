import type { Problems } from '../../model/problem.ts';
import type { RegistryFolder } from '../folder.ts';
import type { SourceText } from '../source-text.ts';
import { parseJsonTree } from './json-tree.ts';
import type { ParseOptions, YamlNode } from './node.ts';
import { Place } from './place.ts';
import { withoutTabs } from './tabs.ts';
import { parseYamlTree } from './tree.ts';

/** The top of a YAML file, or nothing once the reason has been reported. */
export function readYaml(folder: RegistryFolder, path: string): Place | undefined {
  const source = folder.readText(path);
  return source && parseYaml(source, folder.problems);
}

export function parseYaml(
  source: SourceText,
  problems: Problems,
  options?: ParseOptions,
): Place | undefined {
  const spaced = withoutTabs(source);
  return topOf(parseYamlTree(spaced, problems, options), spaced, problems);
}

/** JSON as editors allow it, with comments and trailing commas. */
export function parseJson(
  source: SourceText,
  problems: Problems,
  options?: ParseOptions,
): Place | undefined {
  return topOf(parseJsonTree(source, problems, options), source, problems);
}

export function looksLikeJson({ text }: { readonly text: string }): boolean {
  return /^\s*([[{]|\/[/*])/.test(text);
}

function topOf(node: YamlNode | undefined, source: SourceText, problems: Problems) {
  return node && new Place({ source, problems }, node, '', node.offset);
}

export function hasKey({ node }: Place, key: string): boolean {
  return node?.kind === 'map' && node.fields.has(key);
}
