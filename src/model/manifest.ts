import * as z from 'zod';
import { UsageError } from './problem.ts';

export const MANIFEST_FORMAT = 1;

/** The list, kept in an output folder, of the files that Pegboard wrote there. */
export const manifestSchema = z.object({
  formatVersion: z.int(),
  baseUrl: z.string().optional(),
  files: z.array(z.object({ path: z.string(), sha256: z.string(), size: z.int() })),
});

export type Manifest = z.output<typeof manifestSchema>;

/** Nothing for a damaged manifest, which the next build replaces. */
export function parseManifest(text: string): Manifest | undefined {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  const { formatVersion = 0 } =
    manifestSchema.pick({ formatVersion: true }).safeParse(value).data ?? {};
  if (formatVersion > MANIFEST_FORMAT) {
    throw new UsageError('A newer Pegboard wrote this output. Upgrade, or use another folder.');
  }
  return manifestSchema.safeParse(value).data;
}
