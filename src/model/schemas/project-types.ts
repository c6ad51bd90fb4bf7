import * as z from 'zod';

const words = (description: string) => z.array(z.string().trim()).optional().describe(description);

export const projectTypesFileSchema = z
  .record(
    z.string(),
    z.strictObject({
      title: z.string().trim().optional().describe('The name that people see.'),
      description: z.string().trim().optional().describe('A sentence on what it is.'),
      files: words("Globs, relative to a project's folder. Any one of them identifies it."),
      parents: words('The types whose plug-ins it has too.'),
      mixin: z
        .boolean()
        .optional()
        .describe('Whether it only adds to a project of a primary type.'),
      plugins: words('Ids of plug-ins, or of the extensions in them.'),
    }),
  )
  .meta({
    title: 'project-types.yaml',
    description: 'A project-types.yaml: kinds of project, and their plug-ins.',
  });
