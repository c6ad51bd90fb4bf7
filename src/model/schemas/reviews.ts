import * as z from 'zod';
import { requiredText, text, texts } from './fields.ts';

export const REVIEWS_FORMAT = 1;

export const approvalSchema = z.strictObject({
  version: requiredText('The release that was approved.'),
  by: requiredText('Who approved it.'),
  at: requiredText('When, as a UTC time.'),
  note: text('Why.'),
  sha256: texts('The archives that were approved.'),
  extensions: texts("Their ids, where those are not the plug-in's own."),
});

export const reviewsSchema = z
  .strictObject({
    formatVersion: z.int().optional().describe('1, which is also the default.'),
    approvals: z.array(approvalSchema).optional(),
  })
  .meta({ title: 'Approvals', description: 'A file in reviews/: the approvals of one plug-in.' });

export type Approval = z.output<typeof approvalSchema>;
