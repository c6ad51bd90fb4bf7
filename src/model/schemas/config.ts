import * as z from 'zod';

const text = (description: string) => z.string().trim().optional().describe(description);

/** Strict, because in our own file an unknown key is a typo whose setting would be lost. */
export const configSchema = z
  .strictObject({
    title: text("The registry's name, shown on every page."),
    description: text('The sentence under the title on the home page.'),
    baseUrl: text('The address that the output is published at.'),
    editUrl: text('The address that, followed by the path of an entry, opens it for editing.'),
    theme: z
      .strictObject({
        logo: text('An image in the registry folder, shown in the header and as the tab icon.'),
        css: text('A style sheet in the registry folder, loaded last.'),
        footer: text('A line of text for the foot of every page.'),
      })
      .optional()
      .describe('How the site looks.'),
    block: z
      .array(z.string().trim())
      .optional()
      .describe('Plug-ins (acme.tool) or single versions (acme.tool@1.2.3) to leave out.'),
  })
  .meta({ title: 'pegboard.yaml', description: 'A pegboard.yaml: the settings of a registry.' });
