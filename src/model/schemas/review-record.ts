import * as z from 'zod';
import { EXTENSION_ID, ID_PART } from '../ids.ts';
import { comparisonSchema, inspectionSchema } from './inspection.ts';

export const RECORD_FORMAT = 1;

const names = z.array(z.string()).default([]);

export const reviewRecordSchema = z.object({
  formatVersion: z.literal(RECORD_FORMAT),
  /** The extension's `publisher.name`, in lower case. */
  id: z.string().regex(EXTENSION_ID),
  version: z.string().regex(ID_PART),
  platform: z.string(),
  sha256: z.string().regex(/^[0-9a-f]{64}$/),
  uploader: z.string().optional(),
  verified: z.boolean().optional(),
  rules: inspectionSchema.shape.rules,
  alarms: inspectionSchema.shape.alarms,
  capabilities: names,
  binaries: names,
  unread: names,
  dependencies: names,
  /** Absent for a first import, which had nothing to be compared with. */
  comparison: comparisonSchema.optional(),
  /** The hashes of other platforms' builds of this version. While one of them waits, so does this build. */
  waitsWith: names,
});

/** What an archive could do and what it had gained, when the review first saw it. It never changes. */
export type ReviewRecord = z.output<typeof reviewRecordSchema>;
