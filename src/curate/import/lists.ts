// The formats that only name extensions.
import * as z from 'zod';
import { checkSourceUrl } from '../../load/config/values.ts';
import type { SourceText } from '../../load/source-text.ts';
import { conform } from '../../load/yaml/conform.ts';
import type { Place } from '../../load/yaml/place.ts';
import { groupBy } from '../../model/collections.ts';
import { splitExtensionId } from '../../model/ids.ts';
import type { Location, Problems } from '../../model/problem.ts';
import { quote } from '../../model/text.ts';
import { sourceProposal } from '../entry-text.ts';
import { parseWanted, WANTED_RULE } from '../wanted.ts';
import type { Imported } from './context.ts';
import type { Losses } from './losses.ts';

/** An extension as a list names it. */
export interface Listed {
  readonly text: string;
  readonly url?: string;
  readonly at: Location;
}

const text = z.string().trim();
const syncItemSchema = z.object({ id: text, version: text.optional(), download: text.optional() });

/** Where extensions.json, devcontainer.json in both forms, and a .code-workspace keep their ids. */
const LIST_PATHS = [
  ['recommendations'],
  ['customizations', 'vscode', 'extensions'],
  ['extensions', 'recommendations'],
  ['extensions'],
];

/** The output of `code --list-extensions`, which in a remote window starts with a heading. */
export function readLines(source: SourceText): Listed[] {
  return [...source.text.matchAll(/^([^\S\n]*)([^#\s][^#\n]*)/gm)]
    .map((match) => ({
      text: (match[2] ?? '').trim(),
      at: source.locate(match.index + (match[1]?.length ?? 0)),
    }))
    .filter((line) => !(line.at.line === 1 && line.text.endsWith(':')));
}

/** Nothing if the file has no list where one of the formats has it. */
export function readJsonList(top: Place, losses: Losses): Listed[] | undefined {
  const found = LIST_PATHS.map((path) => path.reduce((place, key) => place.at(key), top));
  const lists =
    top.node?.kind === 'list' ? [top] : found.filter(({ node }) => node && node.kind !== 'map');
  for (const parent of [top, top.at('extensions')])
    losses.drop(
      parent.at('unwantedRecommendations'),
      'To keep these out of the registry, list them under "block".',
    );
  if (lists.length === 0) return undefined;

  return lists.flatMap(itemsOf).flatMap((place) => {
    const at = place.location;
    if (place.node?.kind !== 'map')
      return losses.unlessFaulty(() => ({ text: conform(place, text), at })) ?? [];
    const listed = losses.unlessFaulty(() => {
      const { id, version, download } = conform(place, syncItemSchema);
      if (download !== undefined) checkSourceUrl(download, place.at('download'));
      return {
        text: version && !download ? `${id}@${version}` : id,
        url: download,
        at: place.at('id').location,
      };
    });
    return listed ?? [];
  });
}

/** A lone value counts as a list of one. */
export function itemsOf(list: Place): Place[] {
  const { node } = list;
  if (!node || node.kind === 'empty') return [];
  return node.kind === 'list' ? node.items.map((_, index) => list.at(index)) : [list];
}

/** One source for each extension, which takes all the versions that the lists name. */
export function toSources(
  listed: readonly Listed[],
  openvsx: string,
  problems: Problems,
): Imported[] {
  const wanted = listed.flatMap(({ text, url, at }) => {
    const extension = parseWanted(text, openvsx);
    if (extension) return { ...extension, url, at };
    if (text.startsWith('-')) {
      const message = `${quote(text)} takes an extension away, so it is not imported.`;
      problems.warning(at, {
        code: 'not-carried-over',
        message,
        fix: 'To keep it out of the registry, list it under "block".',
      });
    } else
      problems.error(at, {
        code: 'not-imported',
        message: `${quote(text)} does not name an extension.`,
        fix: WANTED_RULE,
      });
    return [];
  });
  return [...groupBy(wanted, ({ id }) => id.toLowerCase()).values()].flatMap((same) => {
    const [{ id, at }] = same;
    const propose = (fields: object, from = at) => ({
      ...sourceProposal(splitExtensionId(id), fields),
      at: from,
    });
    const downloads = same.filter(({ url }) => url !== undefined);
    if (downloads.length > 0) return downloads.map((it) => propose({ url: it.url }, it.at));
    const versions = [...new Set(same.flatMap((it) => it.versions ?? []))];
    if (versions.length > 0 && same.some((it) => !it.versions)) versions.push('*');
    return propose({
      openvsx: id,
      versions: versions.length > 0 ? versions.join(' || ') : undefined,
      preReleases: same.find((it) => it.preReleases)?.preReleases,
    });
  });
}
