import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { objectsIn } from '../../archive/contributions.ts';
import type { JsonObject } from '../../archive/package-json.ts';
import type { Contents } from '../../model/archives.ts';
import type { Extension } from '../../model/schemas/lock.ts';

/** The tags by which an editor asks for a kind of extension, as in "Install Additional Color Themes". */
const TAGS_BY_POINT: Readonly<Record<string, readonly string[]>> = {
  themes: ['theme', 'color-theme'],
  iconThemes: ['theme', 'icon-theme'],
  productIconThemes: ['theme', 'product-icon-theme'],
  snippets: ['snippet'],
  keybindings: ['keybindings'],
  debuggers: ['debuggers'],
};

const MAX_TAGS = 200;

/** An extension's keywords, and the tags that editors search for by themselves. */
export function tagsOf(extension: Extension, contents: Contents | undefined): string[] {
  const { keywords, kinds, contributes } = extension;
  const tags = [
    // A browser editor installs nothing without this.
    ...(kinds.includes('web') ? ['__web_extension'] : []),
    ...keywords,
    ...Object.entries(TAGS_BY_POINT).flatMap(([point, words]) => (contributes[point] ? words : [])),
    ...contributed('localizations', extension, contents).flatMap((it) =>
      wordsIn(it.languageId).map((id) => `lp-${id}`),
    ),
    ...extension.languages.flatMap(({ id, extensions }) => [
      id,
      ...extensions.map((end) => `__ext_${end.replace(/\W/g, '')}`),
    ]),
  ];
  return [...new Set(tags)].slice(0, MAX_TAGS);
}

export function translationsOf(
  extension: Extension,
  contents: Contents | undefined,
): Record<string, string> | undefined {
  const found = contributed('localizations', extension, contents).flatMap(
    ({ languageId, translations }) => {
      const [language] = wordsIn(languageId);
      const [path] = wordsIn(objectsIn(translations).find(({ id }) => id === 'vscode')?.path);
      return language && path && /^[-\w]+$/.test(language)
        ? [[language.toUpperCase(), posix.join('extension', path)] as const]
        : [];
    },
  );
  return found.length > 0 ? Object.fromEntries(found) : undefined;
}

/** The lock's counts spare most manifests from being read. */
function contributed(
  point: string,
  { contributes }: Extension,
  contents: Contents | undefined,
): JsonObject[] {
  if (!contributes[point] || !contents?.manifest) return [];
  const manifest = JSON.parse(readFileSync(contents.manifest.source, 'utf8')) as JsonObject;
  return objectsIn(objectsIn(manifest.contributes)[0]?.[point]);
}

function wordsIn(value: unknown): string[] {
  return [value].flat().filter((it): it is string => typeof it === 'string' && it.length <= 100);
}
