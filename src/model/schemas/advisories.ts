import * as z from 'zod';

export const ADVISORIES_FORMAT = 1;

const hitSchema = z.object({
  /** `publisher.name`, in lower case. */
  id: z.string(),
  /** The list that has it, as `advisories.from` names it. */
  from: z.string(),
  /** The id of an OSV record. */
  advisory: z.string().optional(),
  summary: z.string().optional(),
  /** With neither versions nor ranges, it is about every version. */
  versions: z.array(z.string()).optional(),
  ranges: z
    .array(
      z.object({
        introduced: z.string(),
        fixed: z.string().optional(),
        lastAffected: z.string().optional(),
      }),
    )
    .optional(),
});

export const advisoriesSchema = z.object({
  formatVersion: z.literal(ADVISORIES_FORMAT),
  hits: z.array(hitSchema),
});

/** What a list of advisories says about an extension that the registry has. */
export type Hit = z.output<typeof hitSchema>;
