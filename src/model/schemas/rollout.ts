import * as z from 'zod';

export const ROLLOUT_FORMAT = 1;

export const rolloutRecordSchema = z.object({
  formatVersion: z.literal(ROLLOUT_FORMAT),
  /** The versions that everyone has been offered, oldest first. */
  released: z.array(z.string()).default([]),
  /** The updates whose time has started. */
  updates: z
    .array(
      z.object({
        version: z.string(),
        /** When a refresh first found it offered to the group that is furthest ahead. Absent while it is withheld. */
        since: z.iso.datetime().optional(),
        /** The groups that it has reached. */
        groups: z.array(z.string()).default([]),
      }),
    )
    .default([]),
});

/** How far each release of one extension has got. Only a registry with a group that is ahead has these. */
export type RolloutRecord = z.output<typeof rolloutRecordSchema>;
