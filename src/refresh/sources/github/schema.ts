import * as z from 'zod';
import { lenientList } from '../api.ts';

const text = z.string().nullish();

const assetSchema = z.object({
  id: z.number().nullish(),
  name: z.string(),
  size: z.number().nullish(),
  state: text,
  updated_at: text,
  url: text,
  browser_download_url: z.string(),
  digest: text,
});

const releaseSchema = z.object({
  tag_name: z.string(),
  draft: z.boolean().nullish(),
  prerelease: z.boolean().nullish(),
  published_at: text,
  assets: lenientList(assetSchema),
});

export const releasesSchema = lenientList(releaseSchema);

export type GitHubRelease = z.output<typeof releaseSchema>;
export type ReleaseAsset = z.output<typeof assetSchema>;
