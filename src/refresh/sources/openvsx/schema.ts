import * as z from 'zod';

const text = z.string().nullish();
const files = z.object({ download: text, sha256: text }).nullish();
const engines = z.object({ vscode: text }).nullish().catch(undefined);
const links = z.record(z.string(), z.unknown()).nullish().catch(undefined);

export const referencesSchema = z.object({
  totalSize: z.number(),
  versions: z.array(z.object({ version: z.string(), targetPlatform: text, engines, files })),
});

export const metadataSchema = z.object({
  version: text,
  targetPlatform: text,
  engines,
  files,
  timestamp: text,
  preRelease: z.boolean().nullish(),
  publishedBy: z.object({ loginName: text, provider: text }).nullish().catch(undefined),
  verified: z.boolean().nullish().catch(undefined),
  deprecated: z.boolean().nullish(),
  downloadable: z.boolean().nullish().catch(undefined),
  replacement: z.object({ url: text, displayName: text }).nullish().catch(undefined),
  /** By version or alias. */
  allVersions: links,
  /** By target platform. */
  downloads: links,
});

export type VersionReference = z.output<typeof referencesSchema>['versions'][number];
export type Metadata = z.output<typeof metadataSchema>;
