// What differs between two manifests, key by key.
import { isDeepStrictEqual } from 'node:util';
import { isObject, objectIn, type JsonObject } from '../archive/package-json.ts';
import type { Difference } from '../model/schemas/difference.ts';
import { groupBy, without } from '../util/collections.ts';
import { maskEvidence, toEvidence } from './evidence.ts';

type Change = Difference['manifest'][number];
type Found = readonly [key: string, from: unknown, to: unknown];

/** The keys by which an item of a list is found again in the next release, wherever it has moved. */
const IDENTITIES = [
  'id',
  'command',
  'name',
  'fileMatch',
  'viewType',
  'scopeName',
  'language',
  'path',
  'label',
  'title',
  'type',
];
/** Keys that change what people read, or how the extension is built, and not what it does. They come last. */
const INERT =
  /^(version|devDependencies|scripts\.(?!vscode:uninstall)|gitHead)|\(sections\)|(description|title|label|Labels|message)s?(\[.*\])?$/i;
const VALUE_LENGTH = 200;

export function manifestChanges(was: JsonObject, is: JsonObject): Change[] {
  const rankOf = ([key]: Found) =>
    INERT.test(key) ? 2 : key.startsWith('contributes.configuration.') ? 1 : 0;
  return differences('', withSettingsByKey(was), withSettingsByKey(is))
    .sort((a, b) => rankOf(a) - rankOf(b))
    .map(toChange);
}

/** Settings stand in one section or in a list of them, and move between those. Their keys tell them apart. */
function withSettingsByKey(manifest: JsonObject): JsonObject {
  const contributes = objectIn(manifest.contributes);
  const sections = [contributes.configuration ?? []].flat().map(objectIn);
  if (sections.length === 0) return manifest;
  const settings = sections.flatMap((it) => Object.entries(objectIn(it.properties)));
  const configuration = {
    ...Object.fromEntries(settings),
    '(sections)': sections.map((it) => ({ ...it, properties: undefined })),
  };
  return { ...manifest, contributes: { ...contributes, configuration } };
}

function differences(key: string, was: unknown, is: unknown): Found[] {
  if (isDeepStrictEqual(was, is)) return [];
  // A map that is new or gone is opened too, while it is near the top: each of its keys may be a power.
  const isOpened = (it: unknown) =>
    isObject(it) || (it === undefined && key.split('.').length <= 2);
  if (isOpened(was) && isOpened(is)) {
    const [before, after] = [was, is].map((it) => new Map(Object.entries(it ?? {})));
    const keys = new Set([...(after?.keys() ?? []), ...(before?.keys() ?? [])]);
    if (keys.size > 0)
      return [...keys].flatMap((it) =>
        differences(key ? `${key}.${it}` : it, before?.get(it), after?.get(it)),
      );
  }
  if (Array.isArray(was ?? []) && Array.isArray(is ?? []) && was !== null && is !== null) {
    const found = listDifferences(key, (was ?? []) as unknown[], (is ?? []) as unknown[]);
    // The order of a list may matter, as that of a command's arguments does.
    if (found.length > 0) return found;
  }
  return [[key, was, is]];
}

function listDifferences(key: string, was: readonly unknown[], is: readonly unknown[]): Found[] {
  const [before, after] = [was, is].map((list) => list.map((it) => JSON.stringify(it)));
  const only = (list: string[] = [], other: string[] = []) =>
    without(list, other).map((it): unknown => JSON.parse(it));
  const gone = groupBy(only(before, after), identityOf);
  const keyOf = (item: unknown) => `${key}[${identityOf(item)}]`;
  return [
    ...only(after, before).flatMap((item): Found[] => {
      const old = identityOf(item) === '' ? undefined : gone.get(identityOf(item))?.shift();
      return old === undefined
        ? [[keyOf(item), undefined, item]]
        : differences(keyOf(item), old, item);
    }),
    ...[...gone.values()].flat().map((item): Found => [keyOf(item), item, undefined]),
  ];
}

function identityOf(item: unknown): string {
  const values = isObject(item) ? IDENTITIES.map((it) => item[it]) : [];
  return values.find((it) => typeof it === 'string') ?? '';
}

/** Two long values are shown from a little before the place where they part. */
function toChange([key, was, is]: Found): Change {
  const [from, to] = [was, is].map((it) =>
    it === undefined ? it : maskEvidence(JSON.stringify(it)),
  );
  let same = 0;
  while (from !== undefined && same < from.length && from[same] === to?.[same]) same++;
  const start = same > VALUE_LENGTH / 2 ? same - 40 : 0;
  const show = (text: string) =>
    `${start > 0 ? '…' : ''}${toEvidence(text.slice(start), VALUE_LENGTH)}`;
  return {
    key: toEvidence(key, VALUE_LENGTH),
    ...(from !== undefined && { from: show(from) }),
    ...(to !== undefined && { to: show(to) }),
  };
}
