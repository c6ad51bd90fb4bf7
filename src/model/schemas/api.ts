import * as z from 'zod';
import { HOLDS, PLUGIN_TYPES, RUN_PLACES } from '../release.ts';
import { STABILITIES } from '../versions.ts';
import { changesSchema, contributionsSchema } from './contributions.ts';
import { extensionSchema, imageFactsSchema } from './lock.ts';
import { approvalSchema } from './reviews.ts';

const text = (description: string) => z.string().describe(description);
const link = (description: string) => text(`${description} Relative to the registry's address.`);
const date = (description: string) => text(description).regex(/^\d{4}-\d\d-\d\d$/);

const envVariable = z.object({ name: z.string(), value: z.string() });

const container = z.object({
  name: z.string().optional(),
  image: z.string(),
  digest: text('What the image stood for at the last refresh.').optional(),
  platforms: imageFactsSchema.shape.platforms.unwrap().optional(),
  memoryLimit: text('As written in the entry.').optional(),
  memoryLimitBytes: z.number().optional(),
  memoryRequest: text('As written in the entry.').optional(),
  memoryRequestBytes: z.number().optional(),
  cpuLimit: text('As written in the entry.').optional(),
  cpuLimitMillicores: z.number().optional(),
  cpuRequest: text('As written in the entry.').optional(),
  cpuRequestMillicores: z.number().optional(),
  command: z.array(z.string()).optional(),
  args: z.array(z.string()).optional(),
  env: z.array(envVariable),
  volumes: z.array(z.object({ name: z.string(), mountPath: z.string(), ephemeral: z.boolean() })),
  ports: z.array(z.int()),
  commands: z.array(
    z.object({ name: z.string(), workingDir: z.string().optional(), command: z.array(z.string()) }),
  ),
  mountSources: z.boolean(),
  postStart: z.array(z.string()).optional().describe('Runs once the container has started.'),
  preStop: z.array(z.string()).optional().describe('Runs before the container stops.'),
});

const archive = z.object({
  url: text("A full address, or for a hosted file a path relative to the registry's address."),
  sha256: text(
    'Absent, like `size` and `extension`, until refresh has read a remote archive.',
  ).optional(),
  usedByChe: z.boolean().describe("False for a build that Che's Linux workspaces do not get."),
  size: z.int().optional().describe('In bytes.'),
  extension: extensionSchema.optional(),
  links: z
    .object({
      manifest: link('Its package.json, with placeholders filled in.').optional(),
      readme: link('Its README, as its author wrote it.').optional(),
      changelog: link('Its changelog.').optional(),
      license: link('The text of its licence.').optional(),
      icon: link('Its icon.').optional(),
    })
    .optional(),
});

const summary = {
  displayName: z.string(),
  description: z.string(),
  type: z.enum(PLUGIN_TYPES),
  category: text("Che's category."),
  categories: z
    .array(z.string())
    .optional()
    .describe("VS Code's categories, as the site shows them."),
  runsIn: z.enum(RUN_PLACES).describe("The browser, the editor's container, or a sidecar."),
  deprecated: z.boolean(),
  icon: link('A local icon.').optional(),
};

const release = z.object({
  version: z.string(),
  stability: z.enum(STABILITIES),
  heldBack: z
    .enum(HOLDS)
    .optional()
    .describe(
      'What holds it back. Take such a release only if it is asked for by its exact version.',
    ),
  ...summary,
  title: z.string(),
  repository: text('An http or https address.').optional(),
  firstPublicationDate: date('When this version was published.').optional(),
  latestUpdateDate: date('When this version last changed.').optional(),
  published: text('When its source published it, as a UTC time.').optional(),
  successor: text('What to use in its place, as publisher/name/version.').optional(),
  archives: z.array(archive).describe('The builds for every platform.'),
  dependencies: z.array(
    z.object({
      id: text('The extension, as publisher.name.'),
      required: z.boolean().describe('False for a member of a pack.'),
      plugin: text('The plug-in that has it, as publisher/name. Absent if none does.').optional(),
    }),
  ),
  contributions: contributionsSchema.optional(),
  changes: changesSchema.optional(),
  review: z
    .object({
      capabilities: z
        .array(z.string())
        .optional()
        .describe('What it can do. Absent unless all its archives were read.'),
      approvals: z.array(approvalSchema.loose()).optional(),
    })
    .optional(),
  containers: z.array(container),
  initContainers: z.array(container),
  endpoints: z.array(
    z.object({
      name: z.string(),
      targetPort: z.int(),
      public: z.boolean(),
      attributes: z.record(z.string(), z.unknown()),
    }),
  ),
  workspaceEnv: z.array(envVariable),
  editors: z.array(z.string()).describe('Ids of the editors it is made for. Empty means any.'),
  remoteDefinition: text('Set when its containers are known only to this remote file.').optional(),
  links: z.object({
    page: link('Its page.'),
    meta: link("Its meta.yaml in Che's API.").optional(),
  }),
});

const plugin = {
  id: text('publisher/name, spelt as in the entry. Ids match in any letter case.'),
  publisher: z.string(),
  name: z.string(),
  latest: text(
    'The version that "latest" stands for. The fields beside it describe that one. Empty while every version is held back.',
  ),
  ...summary,
  links: z.object({ page: link('Its page.'), json: link('Its full record.') }),
};

const judgedContainer = container.extend({
  registry: text("The image's host, in lower case. docker.io if it names none."),
  tag: text('"latest" if the image names none. Absent if it is fixed by a digest.').optional(),
});

export const policySubjectSchema = release
  .omit({ contributions: true, changes: true, review: true, icon: true, heldBack: true })
  .extend({
    id: text('publisher/name, in lower case.'),
    publisher: text('In lower case.'),
    name: text('In lower case.'),
    license: text('As the manifest of its main archive names it.').optional(),
    containers: z.array(judgedContainer),
    initContainers: z.array(judgedContainer),
  })
  .meta({ title: 'Release', description: 'One release, as a policy sees it.' });

const schemaPointer = text('The JSON Schema of this file, relative to it.');

export const catalogIndexSchema = z
  .object({
    $schema: schemaPointer,
    title: text("The registry's name."),
    plugins: z.array(z.object(plugin)).describe('By id, ignoring case.'),
  })
  .meta({ title: 'Plug-in index', description: 'One short row for each plug-in.' });

export const catalogPluginSchema = z
  .object({
    $schema: schemaPointer,
    ...plugin,
    versions: z.array(release).min(1).describe('Newest first, then channels such as "next".'),
  })
  .meta({ title: 'Plug-in', description: 'One plug-in with all its versions.' });

const texts = (description: string) => z.array(z.string()).describe(description);

const fileType = z.object({
  id: text('The id that editors know the language by.'),
  name: z.string(),
  extensions: texts('The ends of its file names, such as ".rs".'),
  filenames: texts('Whole names, such as "Dockerfile".'),
  filenamePatterns: texts('Globs for names, or with a slash for paths.'),
  firstLines: texts("Regular expressions for a file's first line, as their authors wrote them."),
  plugins: texts('The plug-ins that define it, then those that start on it.'),
});

export const fileTypesSchema = z
  .object({ $schema: schemaPointer, languages: z.array(fileType) })
  .meta({ title: 'File types', description: 'Which plug-ins handle which files.' });

const projectType = z.object({
  id: z.string(),
  title: z.string(),
  description: z.string().optional(),
  mixin: z.boolean().describe('Whether it only adds to a project of a primary type.'),
  files: texts("Globs, relative to a project's folder. Any one of them identifies it."),
  parents: texts('The types that it inherits from.'),
  plugins: texts('Those that this registry has for it, inherited ones included.'),
});

export const projectTypesSchema = z
  .object({ $schema: schemaPointer, types: z.array(projectType) })
  .meta({ title: 'Project types', description: 'Kinds of project, and the plug-ins for each.' });

const block = z.object({
  id: text('publisher/name, or publisher/* for a whole publisher.'),
  version: text('Set if this one version is blocked.').optional(),
  range: text('Set if a semver range is blocked, pre-releases included.').optional(),
  reason: text('What the curator wrote, or which advisory names it.').optional(),
  versions: texts('The blocked versions that the registry knows of.'),
  extensions: texts(
    'The ids that editors know the plug-in by, where those differ from its own.',
  ).optional(),
});

export const blockedSchema = z.object({ $schema: schemaPointer, blocked: z.array(block) }).meta({
  title: 'Blocks',
  description: 'What is blocked, and why. With neither a version nor a range, all of it is.',
});

export type BlockJson = z.output<typeof block>;
export type BlockedJson = z.output<typeof blockedSchema>;
export type FileType = z.output<typeof fileType>;
export type FileTypesJson = z.output<typeof fileTypesSchema>;
export type ProjectType = z.output<typeof projectType>;
export type ProjectTypesJson = z.output<typeof projectTypesSchema>;
export type ReleaseJson = z.output<typeof release>;
export type PolicySubject = z.output<typeof policySubjectSchema>;
export type ContainerJson = z.output<typeof container>;
export type CatalogIndexJson = z.output<typeof catalogIndexSchema>;
export type CatalogPluginJson = z.output<typeof catalogPluginSchema>;
