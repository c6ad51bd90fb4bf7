import * as z from 'zod';
import { EXTENSION_ID, ID_PART } from '../ids.ts';
import { differenceSchema } from './difference.ts';
import { comparisonSchema, inspectionSchema } from './inspection.ts';

/** Format 2 has gains that a reader of format 1 would overlook, and so would publish what must wait. */
export const RECORD_FORMAT = 2;

const names = z.array(z.string()).default([]);

export const reviewRecordSchema = z.object({
  formatVersion: z.literal([1, RECORD_FORMAT]),
  /** The extension's `publisher.name`, in lower case. */
  id: z.string().regex(EXTENSION_ID),
  version: z.string().regex(ID_PART),
  platform: z.string(),
  sha256: z.string().regex(/^[0-9a-f]{64}$/),
  /** For an archive in the registry folder, the day on which this record was saved. It dates a dropped release. */
  recorded: z.iso.date().optional(),
  uploader: z.string().optional(),
  verified: z.boolean().optional(),
  rules: inspectionSchema.shape.rules,
  alarms: inspectionSchema.shape.alarms,
  capabilities: names,
  /** Those of `capabilities` that the extension's own code lacks. */
  onlyInLibraries: names,
  powers: names,
  commands: names,
  binaries: names,
  unread: names,
  libraries: names,
  dependencies: names,
  /** Absent for a first import, which had nothing to be compared with. */
  comparison: comparisonSchema.optional(),
  /** The hashes of other platforms' builds of this version. While one of them waits, so does this build. */
  waitsWith: names,
  /** For an archive in the registry folder, what a lock has for a remote one. With it, no command reads its scripts. */
  inspection: inspectionSchema.optional(),
  /** For an archive that had to wait, how its files differ from its baseline's. */
  difference: differenceSchema.optional(),
});

/** What an archive could do and what it had gained, when the review first saw it. It never changes. */
export type ReviewRecord = z.output<typeof reviewRecordSchema>;
