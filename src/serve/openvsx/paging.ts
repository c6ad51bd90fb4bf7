import { BadRequest } from '../errors.ts';
import type { RouteCall } from '../extensions/route.ts';

const MAX_PAGE_SIZE = 200;

/** The page that `offset` and `size` ask for. The offset is kept exactly, or Theia would never stop. */
export function pageOf<Item>({ parameter }: RouteCall, all: readonly Item[], usualSize: number) {
  function whole(name: string, usual: number): number {
    const text = parameter(name) ?? String(usual);
    if (/^\d{1,9}$/.test(text)) return Number(text);
    throw new BadRequest(`"${name}" must be a whole number that is not negative.`);
  }
  const offset = whole('offset', 0);
  const items = all.slice(offset, offset + Math.min(whole('size', usualSize), MAX_PAGE_SIZE));
  return { items, position: { offset, totalSize: all.length } };
}
