// Where JSON and YAML files keep their lists. Whatever else they hold is not looked at.
import { SourceText } from '../../../load/source-text.ts';
import { itemsOf, keysOf, placesUnder, textOf } from '../../../load/yaml/children.ts';
import type { Place } from '../../../load/yaml/place.ts';
import { parseJson } from '../../../load/yaml/read.ts';
import type { Location } from '../../../model/problem.ts';
import type { ListContext } from '../context.ts';
import type { ListItem } from './list-item.ts';
import { readItem } from './structured-item.ts';

/** The paths of the list in devcontainer.json, a .code-workspace and .gitpod.yml. */
const NESTED_LISTS = [
  ['customizations', 'vscode', 'extensions'],
  ['extensions', 'recommendations'],
  ['vscode', 'extensions'],
];
/** Top-level keys that hold a list: `extensions`, `remote.SSH.defaultExtensions`, Ansible's `vscode_extensions`. */
const LIST_KEY =
  /^(extensions|recommendations|extensionPack|(remote|dev)\..*\.defaultExtensions|[-\w]*(code|codium|server)[-_]?extensions)$/i;
/** A devfile, and the ConfigMap of Che's editor, hold a whole extensions.json as text. */
const EMBEDDED_FILES = [
  ['attributes', '.vscode/extensions.json'],
  ['data', 'extensions.json'],
];

/** The extensions that a JSON or YAML file lists. Undefined if no known key holds a list. */
export function readStructuredList(top: Place, context: ListContext): ListItem[] | undefined {
  if (top.node?.kind === 'list') return itemsOf(top).flatMap((it) => readItem(it, context));
  const lists = [
    ...keysOf(top)
      .filter((key) => LIST_KEY.test(key))
      .map((key) => [key]),
    ...NESTED_LISTS,
  ]
    .map((path) => top.at(...path))
    .filter(({ node }) => node && node.kind !== 'map');
  const embedded = EMBEDDED_FILES.map((path) => top.at(...path)).filter(({ node }) => node);
  const plugins = top.at('theiaPlugins');
  if (lists.length + embedded.length === 0 && !plugins.node) return undefined;

  const unwanted = new Set(readUnwanted(top, context));
  return [
    ...lists.flatMap((list) =>
      // A .code-profile holds its list as the text of a JSON file.
      textOf(list)?.startsWith('[')
        ? readEmbedded(list, context)
        : itemsOf(list).flatMap((it) => readItem(it, context)),
    ),
    ...embedded.flatMap((place) => readEmbedded(place, context)),
    // A key of `theiaPlugins` is only a folder name, so the address says which extension is meant.
    ...placesUnder(plugins).flatMap((it) => (textOf(it) ? readItem(it, context) : [])),
  ].filter(({ text }) => !unwanted.has(text.toLowerCase()));
}

/** The ids under `unwantedRecommendations`, which editors leave out even if the file also recommends them. */
function readUnwanted(top: Place, { losses }: ListContext): string[] {
  const unwanted = [top, top.at('extensions')].map((it) => it.at('unwantedRecommendations'));
  for (const place of [...unwanted, top.at('theiaPluginsExcludeIds')])
    losses.drop(place, 'To keep these out of the registry, list them under "block".');
  return unwanted.flatMap(itemsOf).flatMap((it) => textOf(it)?.toLowerCase() ?? []);
}

function readEmbedded(place: Place, context: ListContext): ListItem[] {
  const { node } = place;
  if (node?.kind !== 'scalar') return readStructuredList(place, context) ?? [];
  const source = new EmbeddedText(node.text, context.source, node.offset);
  const top = parseJson(source, context.problems, { isForeign: true });
  return (top && readStructuredList(top, { ...context, source })) ?? [];
}

/** A file inside a value of another. Escapes and indentation shift it, so a position is found by its word. */
class EmbeddedText extends SourceText {
  readonly #outer: SourceText;
  readonly #start: number;

  constructor(text: string, outer: SourceText, start: number) {
    super(outer.file, text);
    this.#outer = outer;
    this.#start = start;
  }

  override locate(offset: number): Location {
    const word = /\w[-.\w]*/.exec(this.text.slice(offset, offset + 100))?.[0] ?? '';
    const found = this.#outer.text.indexOf(word, this.#start + offset);
    return this.#outer.locate(found < 0 ? this.#start : found);
  }
}
