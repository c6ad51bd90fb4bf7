// Where JSON and YAML files keep their lists. Whatever else they hold is not looked at.
import { SourceText } from '../../../load/source-text.ts';
import { itemsOf, keysOf, placesUnder, textOf } from '../../../load/yaml/children.ts';
import type { Place } from '../../../load/yaml/place.ts';
import { hasKey, parseJson } from '../../../load/yaml/read.ts';
import type { Location } from '../../../model/problem.ts';
import type { ListContext } from '../context.ts';
import type { ListItem } from './list-item.ts';
import { ALLOW_LIST_KEYS, isAllowList, policyIn, readAllowList } from './allow-list.ts';
import { hasIdKey, isAboutSoftware } from './record.ts';
import { readItem } from './structured-item.ts';

/** The paths of the list in devcontainer.json, a .code-workspace and .gitpod.yml. */
const NESTED_LISTS = [
  ['customizations', 'vscode', 'extensions'],
  ['extensions', 'recommendations'],
  ['vscode', 'extensions'],
];
/** Where settings.json, a .code-workspace and devcontainer.json have the editor's settings. */
const SETTINGS = [[], ['settings'], ['customizations', 'vscode', 'settings']];
/** Top-level keys that hold a list: `extensions`, `remote.SSH.defaultExtensions`, Ansible's `vscode_extensions`. */
const LIST_KEY =
  /^(extensions|recommendations|extensionPack|(remote|dev)\..*\.defaultExtensions|[-\w]*(code|codium|server)[-_]?extensions)$/i;
/** Lists that a record has about itself, and that are no list of what a machine has. */
const DEPENDENCY_KEY = /^(extensionPack|removed|versions|allVersions)$/;
/** A devfile, and the ConfigMap of Che's editor, hold a whole extensions.json as text. */
const EMBEDDED_FILES = [
  ['attributes', '.vscode/extensions.json'],
  ['data', 'extensions.json'],
  ['data', 'policy.json'],
];

/** The extensions that a JSON or YAML file lists. Undefined if no known key holds a list. */
export function readStructuredList(top: Place, context: ListContext): ListItem[] | undefined {
  if (top.node?.kind === 'list')
    return itemsOf(top).flatMap((it) => readNested(it, context) ?? readItem(it, context));
  if (isAllowList(top)) return readAllowList(top, context);
  const allowLists = SETTINGS.flatMap((path) =>
    ALLOW_LIST_KEYS.map((key) => top.at(...path, key)),
  ).filter(({ node }) => node);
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
  if (lists.length + embedded.length + allowLists.length === 0 && !plugins.node) return undefined;

  const unwanted = new Set(readUnwanted(top, context));
  return [
    ...lists.flatMap((list) =>
      // A .code-profile holds its list as the text of a JSON file.
      textOf(list)?.startsWith('[')
        ? readEmbedded(list, context)
        : itemsOf(list).flatMap((it) => readItem(it, context)),
    ),
    ...allowLists.flatMap((place) => {
      const map = parseEmbedded(place, context)?.top;
      return map ? readAllowList(map, context) : [];
    }),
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
  const { top, source } = parseEmbedded(place, context) ?? {};
  return (top && source && readStructuredList(top, { ...context, source })) ?? [];
}

/** A value that may be given as the text of a JSON file. */
function parseEmbedded(place: Place, { source: outer, problems }: ListContext) {
  const { node } = place;
  if (node?.kind !== 'scalar') return { top: place, source: outer };
  const source = new EmbeddedText(node.text, outer, node.offset);
  const top = parseJson(source, problems, { isForeign: true });
  return top && { top, source };
}

/** The allow list in a Windows .reg file or a macOS profile. Undefined if the file is neither. */
export function readPolicyFile(context: ListContext): ListItem[] | undefined {
  const policy = policyIn(context.source);
  if (!policy) return undefined;
  const source = new EmbeddedText(policy.json, context.source, policy.offset);
  const top = parseJson(source, context.problems, { isForeign: true });
  return top ? readAllowList(top, context) : [];
}

/**
 * The records that an export has wrapped, by machine or by query: `{host, software: [...]}`, or osquery's
 * `{name, columns: {...}}`. Undefined if there are none below this place.
 */
export function readNested(place: Place, context: ListContext): ListItem[] | undefined {
  if (hasKey(place, 'identifier')) return undefined;
  if (textOf(place.at('action')) === 'removed' && hasKey(place, 'columns')) {
    context.losses.dropRow(place.location, 'the record of a removal');
    return [];
  }
  const isRecord = (it: Place) => isAboutSoftware(keysOf(it)) || hasKey(it, 'identifier');
  const found = placesUnder(place).map((inner) => {
    if (inner.key === 'columns' && hasIdKey(keysOf(inner))) return readItem(inner, context);
    const isList =
      inner.node?.kind === 'list' && (itemsOf(inner).some(isRecord) || LIST_KEY.test(inner.key));
    if (isList && !DEPENDENCY_KEY.test(inner.key)) return readStructuredList(inner, context);
    return inner.key === 'removed' ? undefined : readNested(inner, context);
  });
  return found.some(Boolean) ? found.flatMap((it) => it ?? []) : undefined;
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
