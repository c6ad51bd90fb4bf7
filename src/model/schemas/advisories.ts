import * as z from 'zod';

export const ADVISORIES_FORMAT = 1;

const hitSchema = z.object({
  /** `publisher.name` in lower case, or `publisher.*` for a publisher under `allow`. */
  id: z.string(),
  /** The advisory list that names the extension, as written in `advisories.from`. */
  from: z.string(),
  /** The id of an OSV record. */
  advisory: z.string().optional(),
  summary: z.string().optional(),
  /** The affected versions. A hit with neither versions nor ranges affects every version. */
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

/** What a list of advisories says about an extension that the registry has or allows. */
export type Hit = z.output<typeof hitSchema>;
