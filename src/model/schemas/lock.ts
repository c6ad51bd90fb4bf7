import * as z from 'zod';
import { EXTENSION_ID, ID_PART } from '../ids.ts';
import { languageSchema } from './contributions.ts';
import { listOf } from './fields.ts';
import { comparisonSchema, inspectionSchema } from './inspection.ts';

export const LOCK_FORMAT = 1;

const text = (description: string) => z.string().optional().describe(description);
const flag = (description: string) => z.literal(true).optional().describe(description);
const sha256 = z.string().regex(/^[0-9a-f]{64}$/);
const webUrl = z.string().regex(/^https?:\/\/\S/i);
const extensionId = z.string().regex(EXTENSION_ID);
const version = z.string().regex(ID_PART);

const bytes = {
  sha256: sha256.describe('The SHA-256 of the file.'),
  size: z.int().min(0).describe('Its length in bytes.'),
};

export const PARTS = ['readme', 'changelog', 'license', 'icon'] as const;
export const IMAGE_TYPES = ['png', 'jpg', 'gif', 'webp', 'ico', 'svg'] as const;

export const extensionSchema = z
  .object({
    id: extensionId.describe('publisher.name, as its manifest spells it.'),
    version,
    platform: z.string().regex(ID_PART).describe('A target such as linux-x64, or "universal".'),
    format: z.enum(['vsix', 'theia']),
    preRelease: flag('Whether it was packed as a pre-release.'),
    preview: flag('Whether its author calls it a preview.'),
    engine: text('The editor versions that it accepts.'),
    displayName: z.string().optional(),
    description: z.string().optional(),
    license: text('As its manifest names it.'),
    repository: z.string().optional(),
    categories: listOf(z.string(), "VS Code's categories."),
    keywords: listOf(z.string(), 'Words to find it by.'),
    entryPoints: listOf(z.enum(['node', 'browser']), 'Where it has code. Empty if it has none.'),
    kinds: listOf(z.string(), 'Where an editor may run it: ui, workspace or web.'),
    apiProposals: listOf(z.string(), 'The proposed editor APIs that it uses.'),
    dependencies: listOf(extensionId, 'Extensions that it cannot start without.'),
    pack: listOf(extensionId, 'Extensions that are installed along with it.'),
    contributes: z
      .record(z.string(), z.int())
      .default({})
      .describe('How many items it adds to each contribution point.'),
    languages: listOf(languageSchema, 'The languages that it defines or adds files to.'),
    onLanguages: listOf(z.string(), 'The languages that it starts on.'),
    workspaceContains: listOf(z.string(), 'Globs for the files that make it start.'),
    flaws: listOf(z.string(), 'What is wrong in its contributions.'),
    includes: listOf(z.enum(PARTS), 'Which of these the archive has.'),
  })
  .describe('What an archive says about itself.');

export const lockedArchiveSchema = z.object({
  url: webUrl,
  apiUrl: webUrl.optional().describe('Where it can be had with a token.'),
  needsLogin: flag('Whether its address gives it only to those who log in.'),
  ...bytes,
  contentsSha256: sha256.describe('A hash of the files inside, however they were zipped.'),
  published: z.iso.datetime().describe('When its source published it.'),
  uploader: text('The account that uploaded it to Open VSX, such as github/octocat.'),
  verified: z.boolean().optional().describe('Whether Open VSX knew that account as the publisher.'),
  extension: extensionSchema,
  inspection: inspectionSchema.optional(),
  comparison: comparisonSchema.optional(),
});

export const imageFactsSchema = z.object({
  digest: z.string().regex(/^sha(256|384|512):[0-9a-f]+$/),
  platforms: listOf(
    z.object({
      platform: z.string().describe('Such as linux/amd64.'),
      size: z.int().min(0).describe('The bytes to download.'),
    }),
    'Empty until the registry has told the sizes.',
  ),
});

export const lockSchema = z
  .object({
    formatVersion: z.literal(LOCK_FORMAT),
    id: z.string().describe('publisher/name.'),
    source: text('Where the releases come from.'),
    deprecated: flag('Whether the source calls it deprecated.'),
    disallowInstall: flag('Whether the source no longer lets editors install it.'),
    replacement: z
      .object({ id: extensionId, displayName: z.string().optional() })
      .optional()
      .describe('The extension that the source names in its place.'),
    releases: listOf(
      z.object({
        version,
        preRelease: flag('Whether its source or its archive calls it a pre-release.'),
        archives: z.array(lockedArchiveSchema).min(1).describe('One for each platform.'),
      }),
      'The releases found at the source, newest first.',
    ),
    blocked: z
      .array(z.string())
      .optional()
      .describe('Versions that the source has and that "block" keeps out of the releases.'),
    isEmptied: flag('Whether it has had archives and has none now. The next are no first import.'),
    archives: listOf(
      z.object({
        reference: text('The vscode:extension/ id and the entry version that this stands for.'),
        ...lockedArchiveSchema.shape,
      }),
      'The archives that entries name.',
    ),
    definitions: listOf(
      z.object({ url: webUrl, ...bytes, lines: z.array(z.string()) }),
      'The che-plugin.yaml behind the address in a v1 entry.',
    ),
    icons: listOf(z.object({ url: webUrl, ...bytes, type: z.enum(IMAGE_TYPES) }), 'Remote icons.'),
    images: listOf(
      z.object({ image: z.string(), ...imageFactsSchema.shape }),
      'Container images, as entries name them.',
    ),
  })
  .meta({ title: 'Lock file', description: 'A lock file: what refresh found for one plug-in.' });

export type Lock = z.output<typeof lockSchema>;
export type LockedRelease = Lock['releases'][number];
export type Replacement = NonNullable<Lock['replacement']>;
export type LockedArchive = z.output<typeof lockedArchiveSchema>;
export type NamedArchive = Lock['archives'][number];
export type LockedDefinition = Lock['definitions'][number];
export type LockedIcon = Lock['icons'][number];
export type LockedImage = Lock['images'][number];
export type ImageFacts = z.output<typeof imageFactsSchema>;
export type Extension = z.output<typeof extensionSchema>;
export type Part = (typeof PARTS)[number];
export type ImageType = (typeof IMAGE_TYPES)[number];
