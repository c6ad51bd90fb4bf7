import * as z from 'zod';

export const REVIEWS_FORMAT = 1;

export const approvalSchema = z.strictObject({
  version: z.string().trim().min(1).describe('The release that was approved.'),
  by: z.string().trim().min(1).describe('Who approved it.'),
  at: z.string().trim().min(1).describe('When, as a UTC time.'),
  note: z.string().trim().optional().describe('Why.'),
  sha256: z.array(z.string().trim()).optional().describe('The archives that were approved.'),
  extensions: z
    .array(z.string().trim())
    .optional()
    .describe("Their ids, where those are not the plug-in's own."),
});

export const reviewsSchema = z
  .strictObject({
    formatVersion: z.int().optional().describe('1, which is also the default.'),
    approvals: z.array(approvalSchema).optional(),
  })
  .meta({ title: 'Approvals', description: 'A file in reviews/: the approvals of one plug-in.' });

export type Approval = z.output<typeof approvalSchema>;
