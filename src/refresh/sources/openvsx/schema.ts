import * as z from 'zod';

const text = z.string().nullish();

export const referencesSchema = z.object({
  totalSize: z.number(),
  versions: z.array(
    z.object({
      version: z.string(),
      targetPlatform: text,
      engines: z.object({ vscode: text }).nullish(),
    }),
  ),
});

export const metadataSchema = z.object({
  timestamp: text,
  preRelease: z.boolean().nullish(),
  files: z.object({ download: text, sha256: text }).nullish(),
});

export type Reference = z.output<typeof referencesSchema>['versions'][number];
