// The editor's `extensions.allowed`: a map from ids and publishers to what is allowed of them.
import type { SourceText } from '../../../load/source-text.ts';
import { itemsOf, keysOf, textOf } from '../../../load/yaml/children.ts';
import type { Place } from '../../../load/yaml/place.ts';
import { quote } from '../../../util/text.ts';
import type { ListContext } from '../context.ts';
import { notCarriedOver, notImported, type ListItem } from './list-item.ts';
import { VERSION } from './text-line.ts';

export const ALLOW_LIST_KEYS = ['extensions.allowed', 'AllowedExtensions'];

const RULE = /^(true|false|stable)$/i;
const versionOf = (place: Place) => VERSION.exec(textOf(place)?.replace(/@.*/, '') ?? '')?.[1];

/** Whether a map is an allow list by itself. One odd value must not turn its denials into a list of wishes. */
export function isAllowList(map: Place): boolean {
  const isRule = (place: Place) =>
    place.node?.kind === 'list' ? itemsOf(place).every(versionOf) : RULE.test(textOf(place) ?? '');
  const keys = keysOf(map);
  // Settings have dotted keys too, but those have several dots or capitals, as "editor.formatOnSave" has.
  const isSetting = (key: string) =>
    /\..*\.|^(editor|files|window|workbench|git|terminal)\./.test(key);
  const rules = keys.filter((key) => /^(\*|[-\w]+\.[-.\w]+)$/.test(key) && isRule(map.at(key)));
  return (
    keys.includes('*') ||
    (2 * rules.length >= keys.filter((it) => it.includes('.')).length &&
      rules.length > 0 &&
      !keys.some(isSetting))
  );
}

export function readAllowList(map: Place, { problems }: ListContext): ListItem[] {
  return keysOf(map).flatMap((key): ListItem[] => {
    const place = map.at(key);
    const [rule = '', at] = [textOf(place)?.toLowerCase(), place.location];
    const versions = place.node?.kind === 'list' ? itemsOf(place).map(versionOf) : undefined;
    if (versions ? versions.includes(undefined) : !RULE.test(rule)) {
      const fix = 'Write true, false, "stable" or a list of versions.';
      problems.error(at, notImported(`It is not clear whether ${quote(key)} is allowed.`, fix));
      return [];
    }
    const isDenied = rule === 'false' || versions?.length === 0;
    if (isDenied && key !== '*')
      return [{ text: key.includes('.') ? key : `${key}.*`, isDenied, isRule: true, at }];
    if (key.includes('.'))
      return (versions ?? ['']).map((it) => ({
        text: it ? `${key}@${it}` : key,
        isRule: true,
        at,
      }));
    if (!isDenied)
      problems.warning(
        at,
        notCarriedOver(
          `The allow list has ${key === '*' ? 'every extension' : `all of the publisher ${quote(key)}`}, and a registry takes them one by one.`,
          key === '*'
            ? 'Give each one that you want to host to "pegboard add", and list the others under "allow" in pegboard.yaml.'
            : `To let editors have them from their own marketplace, list ${quote(`${key}.*`)} under "allow" in pegboard.yaml. To host one, run "pegboard add".`,
        ),
      );
    return [];
  });
}

/** The JSON of the policy in a Windows .reg file or a macOS profile, with the offset at which it stands. */
export function policyIn({ text }: SourceText): { json: string; offset: number } | undefined {
  const inRegistry =
    /^"AllowedExtensions"=(?:"(.*)"|hex\([127]\):((?:[\da-f,\\ ]|(?<=\\)\n)+))/im.exec(text);
  if (inRegistry) {
    const { 1: quoted, 2: hex = '', index: offset } = inRegistry;
    const decoded = () => Buffer.from(hex.replace(/[^\da-f]/gi, ''), 'hex').toString('utf16le');
    return { json: quoted?.replace(/\\(.)/g, '$1') ?? decoded().replaceAll('\0', '\n'), offset };
  }
  const inProfile = /<key>AllowedExtensions<\/key>\s*<string>([^<]*)</.exec(text);
  const entities: Record<string, string> = { '&quot;': '"', '&#34;': '"', '&amp;': '&' };
  const json = inProfile?.[1]?.replace(/&[#\w]+;/g, (it) => entities[it] ?? it);
  return inProfile && json !== undefined ? { json, offset: inProfile.index } : undefined;
}
