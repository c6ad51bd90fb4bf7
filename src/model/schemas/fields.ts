// The kinds of field that several schemas have, each with its description.
import * as z from 'zod';

export const text = (description: string) => z.string().trim().optional().describe(description);

export const requiredText = (description: string) => z.string().trim().min(1).describe(description);

export const texts = (description: string) =>
  z.array(z.string().trim()).optional().describe(description);

/** A list that is empty if it is left out. */
export const listOf = <Item extends z.ZodType>(item: Item, description: string) =>
  z.array(item).default([]).describe(description);

export function wholeNumber(least: number, most: number, description: string) {
  const rule = `Write a whole number from ${least} to ${most}.`;
  return z.int(rule).min(least, rule).max(most, rule).optional().describe(description);
}
