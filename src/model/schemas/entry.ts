import * as z from 'zod';
import { ID_PART } from '../ids.ts';
import { CATEGORIES, PLUGIN_TYPES } from '../release.ts';
import { text } from './fields.ts';
import { commandSchema, containerSchema, specSchema } from './spec.ts';

/** The pattern is a hint for editors; `check` has its own, more helpful, message. */
const idPart = (description: string, example: string) =>
  z
    .string()
    .trim()
    .meta({ description, examples: [example], pattern: ID_PART.source });

const version = idPart("The version. It must equal the name of this file's folder.", '1.0.0');
const type = z.enum(PLUGIN_TYPES).describe('What kind of plug-in this is.');

/** What every format says about a release in the same words. */
export const descriptionSchema = z.object({
  title: text('One line on what it is.'),
  description: text('A sentence or two on what it does.'),
  icon: text('An image: a web address, a file beside this one, or a path such as /images/a.png.'),
  repository: text('The web address of its source code.'),
  category: text('Where the site files it.').meta({ examples: [...CATEGORIES] }),
  firstPublicationDate: text('When this version was published, as YYYY-MM-DD.'),
  latestUpdateDate: text('When this version last changed, as YYYY-MM-DD.'),
  deprecate: z
    .object({
      migrateTo: text('What to use instead, as publisher/name/version.'),
      automigrate: z.boolean().optional().describe('Whether clients may switch without asking.'),
      autoMigrate: z.boolean().optional().describe('Another spelling of automigrate.'),
    })
    .optional()
    .describe('Marks this version as deprecated.'),
});

export const metaV2Schema = z
  .object({
    apiVersion: z.enum(['v2']).describe('The version of this file format.'),
    publisher: idPart("The first part of the id. It must equal its folder's name.", 'acme'),
    name: idPart("The second part of the id. It must equal its folder's name.", 'tool'),
    version,
    type,
    displayName: text('The name that people see.'),
    ...descriptionSchema.shape,
    spec: specSchema.optional().describe('What a workspace downloads and runs.'),
  })
  .meta({ title: 'meta.yaml', description: 'A meta.yaml: one version of a plug-in.' });

const v1Identity = z.object({
  id: idPart('The id. It splits at its last dot into publisher and name.', 'acme.tool'),
  version,
  type,
  name: text('The name that people see.'),
  publisher: text('Free text. It supplies the publisher of an id without a dot.'),
  ...descriptionSchema.shape,
});

export const metaV1Schema = v1Identity
  .extend({
    url: text("An extension's archive; for other types, the che-plugin.yaml or its .tar.gz."),
    extensions: specSchema.shape.extensions,
    attributes: z
      .object({
        extension: text('A Marketplace id, as vscode:extension/publisher.name.'),
        containerImage: text('The image of the sidecar.'),
        'container-image': text('An older spelling of containerImage.'),
      })
      .optional()
      .describe('Where an extension comes from and runs.'),
  })
  .meta({ title: 'meta.yaml (v1)', description: 'A meta.yaml in the first format, v1.' });

const v1Containers = z
  .array(
    containerSchema.extend({
      'memory-limit': containerSchema.shape.memoryLimit.describe('An older memoryLimit.'),
      editorCommands: z.array(commandSchema).optional().describe('An older name for commands.'),
    }),
  )
  .optional();

const definition = z.object({
  containers: v1Containers.describe('The containers to run.'),
  initContainers: v1Containers.describe('Containers that run before the workspace starts.'),
  endpoints: specSchema.shape.endpoints,
  workspaceEnv: specSchema.shape.workspaceEnv,
  editors: z
    .array(
      z.object({
        id: z.string().trim().describe('The id of an editor.'),
        plugins: z.array(z.string()).optional().describe('Plug-ins for that editor.'),
      }),
    )
    .optional()
    .describe('The editors that it is made for.'),
});

export const chePluginSchema = v1Identity.partial().extend(definition.shape).meta({
  title: 'che-plugin.yaml',
  description: 'A che-plugin.yaml: the containers of a v1 plug-in.',
});

export const standaloneChePluginSchema = v1Identity.extend(definition.shape);

export type Description = z.output<typeof descriptionSchema>;
export type V1Identity = z.output<typeof v1Identity>;
export type ChePluginDefinition = z.output<typeof definition>;
