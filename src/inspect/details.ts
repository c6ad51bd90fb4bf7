import * as z from 'zod';
import { inspectionSchema } from '../model/schemas/inspection.ts';

/** What is too large for a lock, and is only ever shown. No decision rests on it. */
export const detailsSchema = z.object({
  files: z.array(z.object({ name: z.string(), size: z.int(), sha256: z.string() })),
  hosts: inspectionSchema.shape.capabilities,
  binaries: inspectionSchema.shape.capabilities,
  /** The scripts' string literals, raw. Pass them through `toEvidence` before they are shown. */
  strings: z.array(z.string()),
  hasAllStrings: z.boolean(),
  changelog: z.string(),
});

export type ArchiveDetails = z.output<typeof detailsSchema>;
