import * as z from 'zod';
import { inspectionSchema, placeSchema } from '../model/schemas/inspection.ts';

/** What is too large for a lock, and is only ever shown. No decision rests on it. */
export const detailsSchema = z.object({
  files: z.array(
    z.object({ name: z.string(), size: z.int(), sha256: z.string(), isReached: z.boolean() }),
  ),
  manifest: z.record(z.string(), z.unknown()),
  libraries: inspectionSchema.shape.libraries,
  hosts: inspectionSchema.shape.capabilities,
  binaries: inspectionSchema.shape.capabilities,
  capabilities: z.array(z.string()),
  /** The places that use each capability. `key` is the same for the same code in another release. */
  uses: z.array(z.object({ name: z.string(), key: z.string(), place: placeSchema })),
  /** The scripts' string literals, raw, each under the first file that has it. Show them through `toEvidence`. */
  strings: z.array(z.object({ file: z.string(), strings: z.array(z.string()) })),
  hasAllStrings: z.boolean(),
  changelog: z.string(),
});

export type ArchiveDetails = z.output<typeof detailsSchema>;
