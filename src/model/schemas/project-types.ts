import * as z from 'zod';
import { text, texts } from './fields.ts';

export const projectTypesFileSchema = z
  .record(
    z.string(),
    z.strictObject({
      title: text('The name that people see.'),
      description: text('A sentence on what it is.'),
      files: texts("Globs, relative to a project's folder. Any one of them identifies it."),
      parents: texts('The types whose plug-ins it has too.'),
      mixin: z
        .boolean()
        .optional()
        .describe('Whether it only adds to a project of a primary type.'),
      plugins: texts('Ids of plug-ins, or of the extensions in them.'),
    }),
  )
  .meta({
    title: 'project-types.yaml',
    description: 'A project-types.yaml: kinds of project, and their plug-ins.',
  });
