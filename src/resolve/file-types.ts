import { extensionsOf } from '../model/archives.ts';
import type { Plugin } from '../model/catalog.ts';
import { groupBy } from '../util/collections.ts';
import { pluginId } from '../model/ids.ts';
import type { FileType } from '../model/schemas/api.ts';
import { compareText, fold } from '../util/text.ts';
import { KNOWN_LANGUAGES } from './known-languages.ts';

/** The languages that the latest releases define or activate on. Plug-ins that define a language are listed first. */
export function fileTypesOf(plugins: readonly Plugin[]): FileType[] {
  const uses = plugins.flatMap((plugin) =>
    extensionsOf(plugin.latest).flatMap(({ languages, onLanguages }) => [
      ...languages.map((language) => ({ id: language.id, plugin, language })),
      ...onLanguages.map((id) => ({ id, plugin, language: undefined })),
    ]),
  );
  const types = [...groupBy(uses, ({ id }) => id)].map(([id, users]): FileType => {
    const definitions = [KNOWN_LANGUAGES.get(id), ...users.map((it) => it.language)].filter(
      (it) => it !== undefined,
    );
    const all = (pick: (language: (typeof definitions)[number]) => readonly string[]) => [
      ...new Set(definitions.flatMap(pick)),
    ];
    const ranked = users.toSorted((a, b) => Number(!a.language) - Number(!b.language));
    return {
      id,
      name: all((it) => it.aliases)[0] ?? id,
      extensions: all((it) => it.extensions),
      filenames: all((it) => it.filenames),
      filenamePatterns: all((it) => it.filenamePatterns),
      firstLines: all((it) => (it.firstLine ? [it.firstLine] : [])),
      plugins: [...new Set(ranked.map(({ plugin }) => pluginId(plugin)))],
    };
  });
  return types
    .filter((it) =>
      [it.extensions, it.filenames, it.filenamePatterns, it.firstLines].some(
        (list) => list.length > 0,
      ),
    )
    .sort((a, b) => compareText(fold(a.name), fold(b.name)) || compareText(a.id, b.id));
}

/** The languages that plug-ins are named after. It is only a guess, for those whose archives have not been read. */
export function guessedFileTypesOf(plugins: readonly Plugin[]): FileType[] {
  const wordsOf = ({ name, latest }: Plugin): string[] =>
    fold(`${name} ${latest.displayName}`).match(/[a-z+#]+/g) ?? [];
  const named = plugins.map((plugin) => ({ id: pluginId(plugin), words: wordsOf(plugin) }));
  return [...KNOWN_LANGUAGES.values()].flatMap(({ id, aliases, firstLine, ...files }) => {
    const [name = id] = aliases;
    const spellings = [id, `${id}lang`, fold(name)];
    const ids = named
      .filter(({ words }) => words.some((word) => spellings.includes(word)))
      .map((it) => it.id);
    const firstLines = firstLine ? [firstLine] : [];
    return ids.length > 0 ? { id, name, ...files, firstLines, plugins: ids } : [];
  });
}
