import * as z from 'zod';

const word = z.string();
const words = z.array(word);
const optional = word.optional();
const listOf = <Shape extends z.ZodRawShape>(shape: Shape) => z.array(z.object(shape));
const orNone = (description: string) => words.default([]).describe(description);

export const languageSchema = z.object({
  id: word,
  aliases: orNone('Its names. The first is the one to show.'),
  extensions: orNone('The ends of its file names, such as ".rs".'),
  filenames: orNone('Whole names, such as "Dockerfile".'),
  filenamePatterns: orNone('Globs for names, or with a slash for paths.'),
  firstLine: optional.describe('A regular expression for the first line, such as a shebang.'),
});

export const contributionsSchema = z
  .object({
    languages: z.array(languageSchema),
    grammars: listOf({ scopeName: word, language: optional, path: word }),
    settings: listOf({
      key: word,
      types: words,
      default: z.unknown().optional(),
      allowed: listOf({ value: z.unknown(), description: optional }),
      description: word,
      deprecation: optional,
    }),
    commands: listOf({ id: word, title: word, category: optional }),
    keybindings: listOf({
      command: word,
      linux: optional,
      mac: optional,
      windows: optional,
      when: optional,
    }).describe('A space parts the strokes of a chord.'),
    menus: listOf({
      menu: word,
      command: optional,
      submenu: optional,
      group: optional,
      when: optional,
    }),
    viewContainers: listOf({ id: word, title: word, location: word }),
    views: listOf({ id: word, name: word, container: word, isWebView: z.boolean() }),
    customEditors: listOf({ viewType: word, name: word, patterns: words }),
    debuggers: listOf({ type: word, label: word, languages: words }),
    themes: listOf({
      label: word,
      kind: z.enum(['light', 'dark', 'high contrast', 'file icons', 'product icons']),
    }),
    snippets: listOf({ language: optional, path: word }),
    activationEvents: words,
  })
  .describe('What its extensions add to an editor.');

const delta = z.object({ added: words, removed: words, changed: words });

export const changesSchema = z
  .object({
    since: word.describe('The version before it.'),
    settings: delta
      .optional()
      .describe('"changed" means the default, the type or the allowed values.'),
    commands: delta.optional(),
    dependencies: delta.optional(),
    engine: z.object({ from: optional, to: optional }).optional(),
    images: delta.optional(),
  })
  .describe(
    'What differs from the version before it. A part that is equal, or not known, is absent.',
  );

export type Language = z.output<typeof languageSchema>;
export type Contributions = z.output<typeof contributionsSchema>;
export type Changes = z.output<typeof changesSchema>;
