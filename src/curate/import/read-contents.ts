// Tells a file's format by its content, because these files go by many names.
import { formatOf, isCatalogItem } from '../../load/formats/detect.ts';
import { SourceText } from '../../load/source-text.ts';
import { isAllowList } from './lists/allow-list.ts';
import { isNix, readNix } from './lists/nix.ts';
import { hasIdKey, isAboutSoftware } from './lists/record.ts';
import { readItem } from './lists/structured-item.ts';
import { itemsOf, keysOf, placesUnder, textOf } from '../../load/yaml/children.ts';
import type { Place } from '../../load/yaml/place.ts';
import { hasKey, looksLikeJson, parseJson, parseYaml } from '../../load/yaml/read.ts';
import { Problems } from '../../model/problem.ts';
import { grouped } from '../../util/text.ts';
import type { ListContext, Imported } from './context.ts';
import { isBrewfile, readBrewfile } from './lists/brewfile.ts';
import { notCarriedOver, type ListItem } from './lists/list-item.ts';
import { INSTALL_FLAG, isScript, readScript } from './lists/script.ts';
import { readNested, readPolicyFile, readStructuredList } from './lists/structured.ts';
import { isMarkdown, readText } from './lists/text.ts';

export interface ImportedContents {
  readonly imported?: readonly Imported[];
  readonly listed?: readonly ListItem[];
}

/** The start of JSON, after any comments. A Markdown link, `[ -x code ]` and `[a.b, c.d]` do not match. */
const JSON_START = /^(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:\{|\[\s*["“{[\]/]|\/\*)/;
/** With one of these keys, a file that does not parse is broken YAML and not free text. */
const YAML_KEY =
  /^(plugins|editors|schemaVersion|apiVersion|vscode|tasks|image|extensions|recommendations):(\s|$)|^- (id|name): /m;

/** Keeps the patterns for free text quick. */
const MAX_LINE_LENGTH = 50_000;

/** Reads a catalog, or the file of one entry. */
type CatalogReader = (top: Place) => Promise<Imported[]>;

/** Reads a file of any format. Without `readCatalog`, only its list of extensions is read. */
export async function readContents(
  context: ListContext,
  readCatalog?: CatalogReader,
): Promise<ImportedContents> {
  const { problems, encodingProblem } = context;
  const contents = await readAnyFormat(context, readCatalog);
  if (!encodingProblem) return contents;
  // Ids are ASCII, so a list reads the same in every code page. A catalog's texts do not.
  const severity = contents.imported ? encodingProblem.severity : 'warning';
  problems.list.push({ ...encodingProblem, severity });
  return severity === 'error' ? {} : contents;
}

async function readAnyFormat(
  given: ListContext,
  readCatalog?: CatalogReader,
): Promise<ImportedContents> {
  const inPolicy = readPolicyFile(given);
  if (inPolicy) return { listed: inPolicy };
  if (isNix(given.source)) return { listed: readNix(given) };
  const context = { ...given, source: asOneDocument(given.source) };
  const { source, problems } = context;
  const isJson = looksLikeJson(source) && JSON_START.test(source.text.slice(0, 20_000));
  if (!isJson && !isYaml(context)) return { listed: readOtherText(context) };

  const parse = isJson ? parseJson : parseYaml;
  const top = parse(source, problems, { isForeign: true });
  if (!top) return {};
  const isEntry = ['meta.yaml', 'che-plugin.yaml'].includes(formatOf(top) ?? '');
  const listed = isEntry ? undefined : readStructuredList(top, context);
  if (readCatalog && (isEntry || isCatalog(top, listed !== undefined))) {
    // A catalog becomes entries, so it is parsed again by the stricter rules for entries.
    const strict = context.losses.unlessFaulty(() => parse(source, problems));
    return { imported: strict && (await readCatalog(strict)), listed };
  }
  if (!listed) {
    // PowerShell writes a list of one record as that record.
    const isRecord =
      isAboutSoftware(keysOf(top)) &&
      placesUnder(top).every((it) => !keysOf(it).length && it.node?.kind !== 'list');
    const nested = isRecord ? readItem(top, context) : readNested(top, context);
    return { listed: nested ?? (isScript(source) ? readScript(context) : []) };
  }
  reportCommands(top, context);
  return { listed };
}

/** Completes JSON that was pasted from the middle of a file, or that has one record on each line. */
function asOneDocument(source: SourceText): SourceText {
  const { file, text } = source;
  if (/^(\s|\/\/.*\n)*"[^"\n]+"\s*:\s*([[{"]|true|false)/.test(text.slice(0, 20_000)))
    return new SourceText(file, `{${text}\n}`);
  const lines = text.split('\n').filter((it) => it.trim() !== '');
  const isByLine = lines.length > 1 && lines.every((it) => /^\{.*\}\s*$/.test(it));
  return isByLine ? new SourceText(file, `[${text.replace(/\}[ \t]*$/gm, '},')}]`) : source;
}

/** Whether a file is meant as YAML. Parsing is not enough: a bulleted list or `Heading:` is valid YAML too. */
function isYaml({ source }: ListContext): boolean {
  if (/\.(md|markdown)$/i.test(source.file)) return false;
  const top = parseYaml(source, new Problems(), { isForeign: true });
  if (/^\w+ +: /.test(source.text.trimStart())) return false;
  if (!top) return YAML_KEY.test(source.text) && !/^(```|#!|FROM\s)/m.test(source.text);
  const isRecord = (item: Place) =>
    hasKey(item, 'publisher') || hasIdKey(keysOf(item)) || keysOf(item).length > 1;
  if (top.node?.kind === 'list') return itemsOf(top).some(isRecord);
  if (top.node?.kind !== 'map') return false;
  if (isAllowList(top)) return true;
  // Groups of ids under headings of any name are free text, and so is "id: remark".
  const isWords = (list: Place) =>
    list.node?.kind === 'list' && itemsOf(list).every((it) => textOf(it) !== undefined);
  const isFreeText = (key: string) =>
    isWords(top.at(key)) || (/[.\s]/.test(key) && top.at(key).node?.kind !== 'map');
  return YAML_KEY.test(source.text) || !keysOf(top).every(isFreeText);
}

function readOtherText(context: ListContext): ListItem[] {
  const { source, problems } = context;
  const tooLong = source.text.split('\n').findIndex((line) => line.length > MAX_LINE_LENGTH);
  if (tooLong >= 0) {
    problems.error(source.locateLine(tooLong + 1), {
      code: 'limit-exceeded',
      message: `This line is over the limit of ${grouped(MAX_LINE_LENGTH)} characters.`,
      fix: 'Break it into several lines.',
    });
    return [];
  }
  if (isBrewfile(source.text)) return readBrewfile(context);
  return isScript(source) && !isMarkdown(source) ? readScript(context) : readText(context);
}

/** Whether a file is a catalog or an editor's devfile. A project's devfile has a list and names no publisher. */
function isCatalog(top: Place, hasList: boolean): boolean {
  if (!hasKey(top, 'schemaVersion'))
    return ['editors', 'plugins'].some(
      (key) => hasKey(top, key) && (!hasList || itemsOf(top.at(key)).some(isCatalogItem)),
    );
  const metadata = top.at('metadata');
  const hasPublisher =
    hasKey(metadata.at('attributes'), 'publisher') || textOf(metadata.at('name'))?.includes('/');
  return !hasList || hasPublisher === true;
}

/** Warns of hooks such as `postCreateCommand` that install extensions. They often install what they just built. */
function reportCommands(top: Place, { source }: ListContext): void {
  if (!source.text.includes(INSTALL_FLAG)) return;
  const places = placesUnder(top).filter(({ key }) => /Command$|^tasks$/.test(key));
  for (const place of places) {
    places.push(...placesUnder(place));
    if (textOf(place)?.includes(INSTALL_FLAG))
      place.warning(
        notCarriedOver(
          'What this command installs is not imported.',
          'Give its id or its file to "pegboard add".',
        ),
      );
  }
}
