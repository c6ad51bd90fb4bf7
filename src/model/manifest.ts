import * as z from 'zod';

export const MANIFEST_FORMAT = 1;

/** The list, kept in an output folder, of the files that Pegboard wrote there. */
export const manifestSchema = z.object({
  formatVersion: z.int(),
  baseUrl: z.string().optional(),
  files: z.array(z.object({ path: z.string(), sha256: z.string(), size: z.int() })),
});

export type Manifest = z.output<typeof manifestSchema>;

export function parseManifest(text: string): Manifest | undefined {
  try {
    return manifestSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
