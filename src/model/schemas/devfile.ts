import * as z from 'zod';
import { ENDPOINT_PROTOCOLS } from '../endpoints.ts';
import { containerSchema, endpointSchema } from './spec.ts';

const text = z.string().trim().optional();
const name = z.string().trim().min(1);
const flag = z.boolean().optional();
const texts = z.array(z.string().trim()).optional();
const free = z.looseObject({}).optional();

const endpoint = z.looseObject({
  name,
  targetPort: endpointSchema.shape.targetPort,
  exposure: z.enum(['public', 'internal', 'none']).optional(),
  secure: flag,
  protocol: z.enum(ENDPOINT_PROTOCOLS).optional(),
  path: text,
  attributes: endpointSchema.shape.attributes,
});

const container = z.looseObject({
  ...containerSchema.omit({
    name: true,
    volumes: true,
    ports: true,
    commands: true,
    lifecycle: true,
  }).shape,
  volumeMounts: z.array(z.looseObject({ name, path: text })).optional(),
  dedicatedPod: flag,
  endpoints: z.array(endpoint).optional(),
});

const component = z.looseObject({
  name,
  attributes: z.looseObject({ ports: containerSchema.shape.ports }).optional(),
  container: container.optional(),
  volume: z.looseObject({ ephemeral: flag, size: text }).optional(),
});

const command = z.looseObject({
  id: name,
  apply: z.looseObject({ component: name }).optional(),
  exec: z
    .looseObject({
      component: name,
      commandLine: z.string(),
      workingDir: text,
      env: containerSchema.shape.env,
    })
    .optional(),
  composite: z.looseObject({ commands: texts, parallel: flag }).optional(),
});

/** What Pegboard reads of an editor's devfile. Every other key is handed on as it was written. */
export const devfileSchema = z
  .looseObject({
    schemaVersion: z
      .string()
      .trim()
      .regex(/^2\.\d+\.\d+/)
      .meta({ examples: ['2.2.2'] }),
    metadata: z.looseObject({
      name: name.describe("The editor's name, or its whole id as publisher/name/version."),
      version: text,
      displayName: text,
      description: text,
      icon: text,
      tags: texts,
      attributes: z
        .looseObject({
          publisher: text.describe("Default: its folder's."),
          version: text.describe("Default: its folder's."),
          title: text,
          repository: text,
          firstPublicationDate: text,
        })
        .optional(),
    }),
    attributes: free,
    variables: z.record(z.string(), z.string()).optional(),
    components: z.array(component),
    commands: z.array(command).optional(),
    events: z
      .looseObject({ preStart: texts, postStart: texts, preStop: texts, postStop: texts })
      .optional(),
  })
  .meta({ title: 'devfile.yaml', description: 'A devfile.yaml: one version of an editor.' });

export type Devfile = z.output<typeof devfileSchema>;
export type Component = Devfile['components'][number];
