import { compareText } from '../util/text.ts';
import { isObject, objectIn, type JsonObject } from './package-json.ts';

/** These map a place in the editor to a list of items. */
const LISTS_BY_PLACE = ['menus', 'views', 'viewsContainers'];
const MAX_POINTS = 200;

/** How many items a manifest adds to each contribution point. Nothing malformed is an error. */
export function countContributions({ contributes }: JsonObject): Record<string, number> {
  return Object.fromEntries(
    Object.entries(objectIn(contributes))
      .filter(([point]) => /^[a-z][-.\w]{0,80}$/i.test(point))
      .map(([point, value]) => [point, countItems(point, value)] as const)
      .filter(([, amount]) => amount > 0)
      .sort(([a], [b]) => compareText(a, b))
      .slice(0, MAX_POINTS),
  );
}

function countItems(point: string, value: unknown): number {
  const keysOf = (it: unknown) => (isObject(it) ? Object.keys(it) : []);
  const items = [value].flat().filter((item) => item !== null);
  if (point === 'configuration') {
    return items.flatMap((section) => keysOf(isObject(section) && section.properties)).length;
  }
  if (!isObject(value)) return items.length;
  if (LISTS_BY_PLACE.includes(point)) return Object.values(value).flat().length;
  return ['configurationDefaults', 'icons'].includes(point) ? keysOf(value).length : 1;
}
