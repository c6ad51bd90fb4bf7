// The site and the JSON API file a release under VS Code's categories. Che's API has its own, one for each release.
import { slug } from '../util/text.ts';
import { mainArchiveOf } from './archives.ts';
import type { CATEGORIES, Release } from './release.ts';
import type { Extension } from './schemas/lock.ts';

type CheCategory = (typeof CATEGORIES)[number];

/** Che's name for each of VS Code's categories that it has. */
export const CHE_CATEGORY_OF: ReadonlyMap<string, CheCategory> = new Map([
  ['Programming Languages', 'Language'],
  ['Debuggers', 'Debugger'],
  ['Formatters', 'Formatter'],
  ['Linters', 'Linter'],
  ['Snippets', 'Snippet'],
  ['Themes', 'Theme'],
]);

export const VSCODE_CATEGORIES = [
  ...CHE_CATEGORY_OF.keys(),
  'AI',
  'Azure',
  'Chat',
  'Data Science',
  'Education',
  'Extension Packs',
  'Keymaps',
  'Language Packs',
  'Machine Learning',
  'Notebooks',
  'SCM Providers',
  'Testing',
  'Visualization',
];

/** VS Code's categories, by the slug of each name that they go by: their own, Che's, or a contribution point's. */
const BY_SLUG: ReadonlyMap<string, string> = new Map([
  ...VSCODE_CATEGORIES.map((it) => [slug(it), it] as const),
  ...[...CHE_CATEGORY_OF].map(([own, che]) => [slug(che), own] as const),
  ['languages', 'Programming Languages'],
  ['grammars', 'Programming Languages'],
  ['iconthemes', 'Themes'],
]);

/** VS Code's spelling of a category: `Linter` gives `Linters`. A curator's own category stays as it is. */
export function categoryName(text: string): string {
  return BY_SLUG.get(slug(text)) ?? text;
}

/** The categories of VS Code that a manifest names. */
export function declaredCategories(extension: Extension | undefined): string[] {
  return [...new Set(extension?.categories.flatMap((it) => BY_SLUG.get(slug(it)) ?? []))];
}

/** Che's category for an extension. If the manifest names none, its contribution points decide. */
export function cheCategoryOf(extension: Extension | undefined): CheCategory {
  const { categories = [], contributes = {} } = extension ?? {};
  const hints = categories.length > 0 ? categories : Object.keys(contributes);
  return hints.map((hint) => CHE_CATEGORY_OF.get(categoryName(hint))).find(Boolean) ?? 'Other';
}

/** The manifest's categories, unless the entry files the release somewhere else. Never empty. */
export function categoriesOf(release: Release): string[] {
  const extension = mainArchiveOf(release)?.facts?.extension;
  const declared = declaredCategories(extension);
  return declared.length > 0 && release.category === cheCategoryOf(extension)
    ? declared
    : [categoryName(release.category)];
}
