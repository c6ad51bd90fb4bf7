// One row of an inventory, in whatever syntax: JSON, YAML, a table or a Nix set. Only its fields' names tell what is what.
import { isIdPart } from '../../../model/ids.ts';
import type { Location } from '../../../model/problem.ts';
import { quote } from '../../../util/text.ts';
import type { ListContext } from '../context.ts';
import { notImported, type ListItem } from './list-item.ts';
import { installedFolderIn } from './reference.ts';
import { isReference, VERSION } from './text-line.ts';

export interface Field {
  readonly key: string;
  readonly text: string;
  readonly at: Location;
}

/** The fields that may hold a whole id, the likeliest first. Keys are compared in lower case, by their letters. */
const ID_KEYS = [
  /^(extension|plugin|marketplace|unique|vscode)?(id|identifier)s?$/,
  /^(vscode)?(extension|plugin)s?(name)?$/,
  /^((software|package|item)?name|url|link)$/,
];
const PUBLISHER_KEY = /^(publisher|namespace)(name)?$/;
const NAME_KEY = /^(name|extension|extensionname)$/;
/** Beside a field of the first kind, a plain `version` is the editor's or the system's. */
const VERSION_KEYS = [/^(extension|plugin)version$/, /^(installed|software)?version$/];
const VERDICT_KEY = /^(is)?(allow(ed)?|approved|permitted|status|decision|policy|action)$/;
const DENIAL =
  /^(false|no?|0|den(y|ied)|block(ed)?|rejected|banned|forbidden|not (allowed|approved))$/i;
const DENIAL_KEY = /^(is)?(denied|blocked|banned)$/;

const FOLDER_KEY = /^(extension|install(ed)?)?(path|location|folder|directory)$/;
/** A row with one of these says what a machine has. Its version is not one that anybody chose. */
const INVENTORY_KEY = /^(uid|uuid|installedat|source|(host|computer|device|machine|user)\w*)$/;
/** What a tool numbers its own rows with. */
const ROW_ID = /^(\d*|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})$/i;
/** Fleet lists all software of a machine, and names osquery's table for each row. */
const OTHER_SOURCE = /^(apps|programs|(?!vscode)\w+_(packages|extensions|addons|plugins|apps))$/;

const normalize = (key: string) => key.toLowerCase().replace(/[^a-z]/g, '');

/** Whether a row with these keys could name an extension. */
export function hasIdKey(keys: readonly string[]): boolean {
  return keys.some((key) => isOutputKey(key) || ID_KEYS.some((it) => it.test(normalize(key))));
}

/** Intune has what a script printed on each machine in such a column. */
export function isOutputKey(key: string): boolean {
  return normalize(key).endsWith('scriptoutput');
}

/** Whether a row with these keys is surely about software, and not just anything with a name. */
export function isAboutSoftware(keys: readonly string[]): boolean {
  return (
    hasIdKey(keys) &&
    keys.map(normalize).some((key) => [...VERSION_KEYS, PUBLISHER_KEY].some((it) => it.test(key)))
  );
}

/** The extension that a row names. A row that does not surely name one is an error, at `row`. */
export function readRecord(
  fields: readonly Field[],
  row: { readonly text: string; readonly at: Location },
  context: ListContext,
): ListItem[] {
  const named = (pattern: RegExp) => fields.filter(({ key }) => pattern.test(normalize(key)));
  const [source] = named(/^source$/);
  if (source && OTHER_SOURCE.test(source.text)) {
    context.losses.dropRow(source.at, `a row whose source is ${quote(source.text)}`);
    return [];
  }
  const id = idIn(named, context);
  if (!id) {
    const message = `The row ${quote(row.text)} does not name an extension.`;
    context.problems.error(
      row.at,
      notImported(message, 'Write publisher.name in its column of ids.'),
    );
    return [];
  }
  const [written = ''] = /^[-.\w]+$/.test(id.text)
    ? VERSION_KEYS.flatMap(named).map((it) => it.text)
    : [];
  const version = /^-?$/.test(written) ? undefined : (VERSION.exec(written)?.[1] ?? written);
  const [folder] = named(FOLDER_KEY).flatMap((it) => installedFolderIn(it.text) ?? []);
  const isDenied =
    named(VERDICT_KEY).some((it) => DENIAL.test(it.text)) ||
    named(DENIAL_KEY).some((it) => /^(true|y(es)?|1|x)$/i.test(it.text));
  const item = { ...id, ...(isDenied && { isDenied }) };
  if (folder !== undefined || named(INVENTORY_KEY).length > 0)
    return [{ ...item, installedVersion: version ?? folder?.version }];
  return [{ ...item, text: version ? `${id.text}@${version}` : id.text }];
}

function idIn(
  named: (pattern: RegExp) => Field[],
  context: ListContext,
): Omit<Field, 'key'> | undefined {
  const [exact = [], likely = [], possible = []] = ID_KEYS.map(named);
  // Beside a column of ids, names and publishers are titles.
  const hasTitles = exact.some(({ text }) => text === '' || !ROW_ID.test(text));
  const isWhole = ({ text }: Field) => isReference(text, context);
  // A plain `id` may be the row's own, or a user's.
  const isPlain = ({ key }: Field) => Number(normalize(key) === 'id');
  const given = [...exact.toSorted((a, b) => isPlain(a) - isPlain(b)), ...likely].find(isWhole);
  if (given) return given;
  const [folder] = named(FOLDER_KEY).flatMap((it) => {
    const text = installedFolderIn(it.text)?.id;
    return text === undefined ? [] : { text, at: it.at };
  });
  if (folder || hasTitles) return folder;
  // An extension's own name has no dot, so osquery's "acme.tool" is the whole id whatever "publisher" says.
  const whole = possible.find(isWhole);
  const [[publisher], [name]] = [named(PUBLISHER_KEY), named(NAME_KEY)];
  if (whole || !publisher || !name) return whole;
  // "Microsoft" is the display name of dozens of publishers, and the id of none.
  const isPair = [publisher, name].every(({ text }) => isIdPart(text) && !text.includes('.'));
  return isPair && publisher.text !== 'Microsoft'
    ? { text: `${publisher.text}.${name.text}`, at: name.at }
    : undefined;
}
