import type { Place } from './place.ts';

/** The items of a list. A lone value counts as a list of one. */
export function itemsOf(list: Place): Place[] {
  const { node } = list;
  if (!node || node.kind === 'empty') return [];
  return node.kind === 'list' ? node.items.map((_, index) => list.at(index)) : [list];
}

export function keysOf({ node }: Place): string[] {
  return node?.kind === 'map' ? [...node.fields.keys()] : [];
}

/** The values of a mapping, or the items of a list. */
export function placesUnder(place: Place): Place[] {
  return place.node?.kind === 'list' ? itemsOf(place) : keysOf(place).map((key) => place.at(key));
}

export function textOf({ node }: Place): string | undefined {
  return node?.kind === 'scalar' ? node.text.trim() : undefined;
}
