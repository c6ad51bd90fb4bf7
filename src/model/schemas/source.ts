import * as z from 'zod';
import { descriptionSchema } from './entry.ts';
import { specSchema } from './spec.ts';

const text = (description: string, example: string) =>
  z
    .string()
    .trim()
    .optional()
    .meta({ description, examples: [example] });

const KEEP_RULE = 'Write a whole number from 1 to 1000.';
export const DEFAULT_KEEP = 3;

export const sourceSchema = z
  .strictObject({
    openvsx: text('The id of an extension on Open VSX.', 'redhat.java'),
    github: text('A repository whose releases carry the archives.', 'acme/tool'),
    asset: text('With "github": a glob that picks the files of a release.', 'tool-*.vsix'),
    url: text('The address of an archive.', 'https://example.com/tool.vsix'),
    versions: text('A semver range that releases must be in. Default: any.', '^1'),
    keep: z
      .int(KEEP_RULE)
      .min(1, KEEP_RULE)
      .max(1000, KEEP_RULE)
      .optional()
      .describe(`How many of the newest stable releases to take. Default: ${DEFAULT_KEEP}.`),
    preReleases: z.boolean().optional().describe('Whether to take pre-releases too.'),
    cooldown: text("How old a release must be. It overrides the registry's.", '3d'),
    displayName: z.string().trim().optional().describe("Replaces the archive's display name."),
    ...descriptionSchema.omit({ firstPublicationDate: true, latestUpdateDate: true }).shape,
    spec: specSchema.optional().describe('Laid over every release, as in meta.yaml.'),
  })
  .meta({ title: 'source.yaml', description: 'A source.yaml: where new releases come from.' });
