import { textHash } from '../util/text.ts';

/** What stands in for an icon: an initial, on a hue that the id decides. */
export function monogramOf(id: string, name: string): { letter: string; hue: number } {
  const letter = /[\p{L}\p{N}]/u.exec(`${name} ${id}`)?.[0] ?? '?';
  return { letter: letter.toUpperCase(), hue: textHash(id.toLowerCase()) % 360 };
}
