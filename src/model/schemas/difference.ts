import * as z from 'zod';
import { placeSchema } from './inspection.ts';

const listOf = <Item extends z.ZodType>(item: Item) => z.array(item).default([]);
const names = listOf(z.string());

/** What differs between the files of an archive and those of its baseline. It is only shown, and decides nothing. */
export const differenceSchema = z.object({
  /** Each key of package.json that differs. `from` and `to` are JSON, and absent where the key is. */
  manifest: listOf(
    z.object({ key: z.string(), from: z.string().optional(), to: z.string().optional() }),
  ),
  /** New places that use a capability which the baseline had too. */
  uses: listOf(z.object({ capability: z.string(), place: placeSchema })),
  /** The first few added binaries, each with the place in the code that names it, or else with strings that speak of it. */
  addedBinaries: listOf(
    z.object({
      file: z.string(),
      kind: z.string(),
      size: z.int(),
      place: placeSchema.optional(),
      strings: names,
    }),
  ),
  files: z.object({ added: names, removed: names, changed: names }).prefault({}),
  /** For each changed file, by how many bytes it grew. The largest change is first. */
  growth: listOf(z.object({ file: z.string(), bytes: z.int() })),
  /** The packages in `node_modules` that are new, and those whose files changed while their version did not. */
  packages: z.object({ added: names, altered: names }).prefault({}),
  /** New string literals, the most telling first. */
  strings: names,
  /** The same by file, the extension's own code first. `count` includes those that `strings` leaves out. */
  stringsByFile: listOf(
    z.object({ file: z.string(), isReached: z.boolean(), count: z.int(), strings: names }),
  ),
  /** The number of new strings, including those that `strings` leaves out. */
  stringCount: z.int(),
  /** False if the scripts have more strings than are compared. */
  hasAllStrings: z.boolean(),
  /** The lines of the changelog that the baseline's changelog lacks. */
  changelog: names,
  /** The full length of each list above, which may have been cut. */
  counts: z.record(
    z.enum(['manifest', 'uses', 'added', 'removed', 'changed', 'stringsByFile']),
    z.int(),
  ),
});

export type Difference = z.output<typeof differenceSchema>;
