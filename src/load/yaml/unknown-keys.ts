import * as z from 'zod';
import { nearest } from '../../util/suggest.ts';
import { quote } from '../../util/text.ts';
import type { Place } from './place.ts';
import { unwrap } from './zod-shape.ts';

/** Reports an unknown key: an error in a strict object, else a warning. A loose object only warns of typos. */
export function reportUnknownKey(place: Place, parent: z.ZodObject): void {
  const { key } = place;
  const known = Object.keys(parent.shape);
  const meant = nearest(key, known);
  const { catchall } = parent.def;
  if (catchall instanceof z.ZodUnknown && meant === undefined) return;

  const home = homeOf(key, parent);
  let fix = `Remove it. The keys here are: ${known.join(', ')}.`;
  if (home) fix = `Move it under ${quote(home)}.`;
  else if (meant) fix = `Did you mean ${quote(meant)}?`;

  place.reportKey(catchall instanceof z.ZodNever ? 'error' : 'warning', {
    code: 'unknown-key',
    message: `${quote(key)} is not a known key here.`,
    fix,
  });
}

/** The child that has this key, as when a line was indented too little. */
function homeOf(key: string, parent: z.ZodObject): string | undefined {
  return Object.entries<z.ZodType>(parent.shape).find(([, field]) => {
    const value = unwrap(field);
    const child = value instanceof z.ZodArray ? unwrap(value.element) : value;
    return child instanceof z.ZodObject && Object.hasOwn(child.shape, key);
  })?.[0];
}

/** The keys that `conform` left on an object although its schema does not name them. */
export function unknownKeysOf(value: object = {}, schema: z.ZodObject): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(value).filter(([key]) => !Object.hasOwn(schema.shape, key)),
  );
}
