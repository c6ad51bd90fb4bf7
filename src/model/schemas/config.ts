import * as z from 'zod';
import { CLIENTS } from '../editors.ts';
import { PLATFORMS, UNIVERSAL } from '../platforms.ts';
import { REFRESH_SCOPES } from '../refresh-settings.ts';
import { REVIEW_MODES } from '../review.ts';
import { text, texts, wholeNumber } from './fields.ts';

const jobSchema = z.strictObject({
  cron: text('A Quartz expression of 6 or 7 fields, or a Unix one of 5.'),
  rate: text('The time from the start of one run to the start of the next, such as 6h.'),
  delay: text('The time from the end of one run to the start of the next.'),
  timeZone: text('The zone of "cron", such as Europe/Berlin. Default: UTC.'),
  initialDelay: text('The time before the first run.'),
  only: z.enum(REFRESH_SCOPES).optional().describe('What to refresh. Default: all.'),
});

const blockSchema = z.strictObject({
  id: z
    .string()
    .trim()
    .min(1)
    .meta({ description: 'What is blocked.', examples: ['acme.tool@1.x'] }),
  reason: text('Why. It is published in catalog/v1/blocked.json.'),
});

const groupSchema = z.strictObject({
  ahead: text('How long before everyone else the group gets an update, such as 7d.'),
  only: texts('All that the group gets, beside what those need: acme.tool or acme.*.'),
});

const policySchema = z.strictObject({
  licenses: texts('The SPDX ids of the licences that an archive may have, such as MIT.'),
  publishers: texts('The publishers that a plug-in and its archives may have.'),
  imageRegistries: texts('Where images may come from, such as quay.io or quay.io/acme.'),
  maxMemory: text('The highest memory limit that a container may have, such as 2Gi.'),
  except: texts('What the policy does not apply to, written as in "block".'),
  schema: text('A JSON Schema in the registry folder that every release must satisfy.'),
});

/** The schema of pegboard.yaml. It is strict, because an unknown key is a typo whose setting would be lost. */
export const configSchema = z
  .strictObject({
    title: text("The registry's name, shown on every page."),
    description: text('The sentence under the title on the home page.'),
    baseUrl: text('The address that the output is published at.'),
    editUrl: text('The address that, followed by the path of an entry, opens it for editing.'),
    requestUrl: text('Where to ask for a missing plug-in. {query} stands for what was searched.'),
    pages: texts("Markdown files in the registry folder, shown in the site's navigation."),
    theme: z
      .strictObject({
        logo: text('An image in the registry folder, shown in the header and as the tab icon.'),
        css: text('A style sheet in the registry folder, loaded last.'),
        footer: text('A line of text for the foot of every page.'),
      })
      .optional()
      .describe('How the site looks.'),
    block: z
      .array(z.union([z.string().trim(), blockSchema]))
      .optional()
      .describe('What no one may get: acme.tool, acme.tool@1.2.3, acme.tool@1.x or acme.*.'),
    allow: texts('What editors may install from their own marketplace: acme.tool or acme.*.'),
    without: texts('Dependencies and pack members (acme.extra) that are not needed.'),
    policy: z
      .union([z.string().trim(), policySchema])
      .optional()
      .describe('The rules that every release must meet, or the path of a JSON Schema.'),
    review: z
      .enum(REVIEW_MODES)
      .optional()
      .describe(
        'Which releases wait for "pegboard approve": those with risky changes, new extensions too, or all.',
      ),
    advisories: z
      .strictObject({
        from: texts("Addresses or files with Open VSX's list of malicious ids, or OSV records."),
        ignore: texts('False hits: ids as in "block", or the ids of OSV records.'),
      })
      .optional()
      .describe('Lists of malicious extensions. What they name is blocked.'),
    assemblies: z
      .record(z.string(), z.array(z.string().trim()))
      .optional()
      .describe('Named sets of plug-ins, each an id with an optional @version or @range.'),
    groups: z
      .record(z.string(), groupSchema)
      .optional()
      .describe(
        'Registries for a pilot or a subset, by name. A build writes each to groups/<name>/.',
      ),
    clients: z
      .array(z.enum(CLIENTS))
      .optional()
      .describe('Whose APIs the output has. Default: both.'),
    mirror: z.boolean().optional().describe('Whether every build copies all archives and icons.'),
    images: z
      .strictObject({
        pin: z.boolean().optional().describe('Whether tags become their locked digests.'),
        rewrite: z
          .record(z.string(), z.string())
          .optional()
          .describe('Registries, or paths in them, and where their images have moved to.'),
      })
      .optional()
      .describe('How images are named in the output.'),
    openvsx: text('The Open VSX server to ask. Default: https://open-vsx.org.'),
    github: text("The address of GitHub's API. Default: https://api.github.com."),
    platforms: z
      .array(z.enum([...PLATFORMS, UNIVERSAL]))
      .optional()
      .describe('Refresh locks only the builds for these, and universal ones. Default: all.'),
    targets: z
      .strictObject({
        editors: texts('Versions of VS Code, such as 1.96.0.'),
        platforms: z.array(z.enum(PLATFORMS)).optional().describe('Where the editors run.'),
      })
      .optional()
      .describe('For each editor on each platform, refresh keeps a release that runs there.'),
    cooldown: text('How old a release must be before refresh takes it, such as 3d.'),
    network: z
      .strictObject({
        allowPrivate: texts('Hosts that may have a private address: host, host:port or *.domain.'),
        plainHttp: texts('Image registries that have no TLS.'),
        ca: text('A PEM file in the registry folder with further certificate authorities.'),
        timeout: text('How long a host may be silent. Default: 30s.'),
        retries: wholeNumber(0, 10, 'How often a failed request is tried again. Default: 3.'),
        connections: wholeNumber(1, 64, 'Requests at a time to one host. Default: 6.'),
      })
      .optional()
      .describe('How sources are reached.'),
    schedule: z
      .record(z.string(), jobSchema)
      .optional()
      .describe('The jobs of "pegboard schedule", by name.'),
  })
  .meta({ title: 'pegboard.yaml', description: 'A pegboard.yaml: the settings of a registry.' });

export type ConfigFile = z.output<typeof configSchema>;
