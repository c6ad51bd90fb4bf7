import * as z from 'zod';
import { QUANTITY, tidyMemory } from '../quantities.ts';
import { ENDPOINT_PROTOCOLS } from '../endpoints.ts';
import { requiredText, text, texts } from './fields.ts';

const PORT_RULE = 'Write a port number from 1 to 65535.';
const port = z.int(PORT_RULE).min(1, PORT_RULE).max(65535, PORT_RULE);

/** The pattern is a hint for editors; `check` has its own, more helpful, message. */
const quantity = (description: string, example: string, tidy: (text: string) => string) =>
  z
    .string()
    .trim()
    .overwrite(tidy)
    .meta({ description, examples: [example], pattern: QUANTITY.source })
    .optional();

const tidyCpu = (text: string) => text.replace(/(?<=\d) m$/, 'm');

const words = (description: string) => z.array(z.string()).describe(description);

export const envVariableSchema = z.object({
  name: requiredText('The name of the variable.'),
  value: z.string().default('').describe('Its value. $(OTHER) refers to another variable.'),
});

const hook = z.object({
  exec: z.object({ command: words('The program and its arguments.').optional() }).optional(),
});

export const commandSchema = z.object({
  name: requiredText('The name shown to the user.'),
  workingDir: z.string().optional().describe('Where it runs. $(project) is the project folder.'),
  command: words('The program and its arguments.').default([]),
});

export const containerSchema = z.object({
  name: text('A name for the container.'),
  image: z
    .string()
    .trim()
    .meta({ description: 'The container image.', examples: ['quay.io/example/tool:1.0'] }),
  memoryLimit: quantity('The most memory it may use.', '512Mi', tidyMemory),
  memoryRequest: quantity('The memory reserved for it.', '64Mi', tidyMemory),
  cpuLimit: quantity('The most CPU it may use, in cores or millicores.', '500m', tidyCpu),
  cpuRequest: quantity('The CPU reserved for it, in cores or millicores.', '100m', tidyCpu),
  command: words("Replaces the image's ENTRYPOINT.").optional(),
  args: words("Replaces the image's CMD.").optional(),
  env: z.array(envVariableSchema).optional().describe('Environment variables.'),
  volumes: z
    .array(
      z.object({
        name: requiredText('Containers that use one name share the volume.'),
        mountPath: requiredText('Where it appears in the container.'),
        ephemeral: z.boolean().optional().describe('Whether it is emptied at each start.'),
      }),
    )
    .optional()
    .describe('Storage mounted into the container.'),
  ports: z
    .array(z.object({ exposedPort: port.describe('A port that the container listens on.') }))
    .optional()
    .describe("Open ports. Each endpoint's targetPort must be among them."),
  commands: z.array(commandSchema).optional().describe('Tasks offered to the user.'),
  mountSources: z.boolean().optional().describe('Whether /projects is mounted.'),
  lifecycle: z
    .object({
      postStart: hook.optional().describe('Runs once the container has started.'),
      preStop: hook.optional().describe('Runs before the container stops.'),
    })
    .optional()
    .describe('Kubernetes lifecycle hooks.'),
});

export const endpointSchema = z.object({
  name: requiredText('A name for the endpoint.'),
  public: z.boolean().optional().describe('Whether it can be reached from outside the workspace.'),
  targetPort: port.describe('The container port that it leads to.'),
  attributes: z
    .looseObject({
      protocol: z
        .string()
        .trim()
        .optional()
        .meta({ description: 'What it speaks.', examples: ENDPOINT_PROTOCOLS }),
      path: z.string().optional().describe('The path to open.'),
      type: z
        .string()
        .optional()
        .meta({
          description: 'Its role in the workspace.',
          examples: ['ide', 'ide-dev', 'terminal', 'webview'],
        }),
      secure: z.boolean().optional().describe("Whether Che's authenticating proxy guards it."),
      cookiesAuthEnabled: z.boolean().optional().describe('Whether a cookie may authenticate.'),
      discoverable: z.boolean().optional().describe('Whether it gets a Kubernetes service.'),
      unique: z.boolean().optional().describe('Whether it gets a host name of its own.'),
    })
    .nullish()
    .describe('Details for Che. Any further key is allowed.'),
});

export const specSchema = z.object({
  extensions: texts('The .vsix or .theia archives: web addresses, or files beside this one.'),
  containers: z
    .array(containerSchema)
    .optional()
    .describe('An extension has at most one: its sidecar. The other types have at least one.'),
  initContainers: z
    .array(containerSchema)
    .optional()
    .describe('Containers that run to their end, in order, before the workspace starts.'),
  endpoints: z.array(endpointSchema).optional().describe('Services that the containers offer.'),
  workspaceEnv: z
    .array(envVariableSchema)
    .optional()
    .describe('Environment variables for the whole workspace.'),
});

export type EnvVariable = z.output<typeof envVariableSchema>;
export type Container = z.output<typeof containerSchema>;
export type Endpoint = z.output<typeof endpointSchema>;
export type Spec = z.output<typeof specSchema>;
