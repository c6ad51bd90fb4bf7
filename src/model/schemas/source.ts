import * as z from 'zod';
import { SOURCE_KINDS, type SourceKind } from '../source-kinds.ts';
import { descriptionSchema } from './entry.ts';
import { wholeNumber } from './fields.ts';
import { specSchema } from './spec.ts';

const text = (description: string, example: string) =>
  z
    .string()
    .trim()
    .optional()
    .meta({ description, examples: [example] });

const { openvsx, github, ...otherKinds } = Object.fromEntries(
  Object.entries(SOURCE_KINDS).map(([key, it]) => [key, text(it.description, it.example)]),
) as Record<SourceKind, ReturnType<typeof text>>;

export const DEFAULT_KEEP = 3;

export const sourceSchema = z
  .strictObject({
    openvsx,
    github,
    asset: text('With "github": a glob that picks the files of a release.', 'tool-*.vsix'),
    ...otherKinds,
    versions: text('A semver range that releases must be in. Default: any.', '^1'),
    keep: wholeNumber(
      1,
      1000,
      `How many of the newest stable releases to take. Default: ${DEFAULT_KEEP}.`,
    ),
    preReleases: z.boolean().optional().describe('Whether to take pre-releases too.'),
    cooldown: text("How old a release must be. It overrides the registry's.", '3d'),
    rollout: z
      .boolean()
      .optional()
      .describe('With false, everyone gets an update at once, with the groups that are ahead.'),
    displayName: z.string().trim().optional().describe("Replaces the archive's display name."),
    ...descriptionSchema.omit({ firstPublicationDate: true, latestUpdateDate: true }).shape,
    deprecate: z
      .union([z.boolean(), descriptionSchema.shape.deprecate.unwrap()])
      .optional()
      .describe('Marks every release as deprecated: true, or keys that name a successor.'),
    spec: specSchema.optional().describe('Laid over every release, as in meta.yaml.'),
  })
  .meta({ title: 'source.yaml', description: 'A source.yaml: where new releases come from.' });
