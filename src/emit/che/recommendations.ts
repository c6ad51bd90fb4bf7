import { extensionsOf } from '../../model/archives.ts';
import { cheLatestOf, type Catalog } from '../../model/catalog.ts';
import { groupBy } from '../../util/collections.ts';
import { isIdPart, pluginId } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import { isExtension } from '../../model/release.ts';
import { toJson } from '../../formats/serialize.ts';
import { outputFile, type Batch } from '../output.ts';

const distinct = (texts: readonly string[]) => [...new Set(texts)];

/** What Che-Theia offers by itself: the plug-ins of project types, and any plug-in for a file's language. */
export function recommendationFiles({ plugins, projectTypes }: Catalog): Batch[] {
  const offered = plugins.flatMap((plugin) => {
    const release = cheLatestOf(plugin);
    if (!release || !isExtension(release.type) || release.deprecation) return [];
    return { id: pluginId(plugin), category: release.category, extensions: extensionsOf(release) };
  });

  const featured = offered.flatMap(({ id, extensions }) => {
    const types = projectTypes.filter((type) => type.plugins.includes(id) && type.files.length > 0);
    if (types.length === 0) return [];
    const languages = extensions.flatMap((it) => it.languages);
    return {
      id,
      onLanguages: distinct(extensions.flatMap((it) => it.onLanguages)),
      workspaceContains: distinct([
        ...extensions.flatMap((it) => it.workspaceContains),
        ...types.flatMap((type) => type.files),
      ]),
      contributes: {
        languages: languages.map(({ id, aliases, filenames, filenamePatterns }) => ({
          id,
          aliases,
          filenames,
          filenamePatterns,
        })),
      },
    };
  });

  const uses = offered.flatMap(({ id, category, extensions }) =>
    extensions.flatMap((extension) =>
      // Today's editors start an extension on its own languages without being told.
      [...extension.onLanguages, ...extension.languages.map((it) => it.id)]
        .filter((language) => isIdPart(`${language}.json`))
        .flatMap((language) =>
          (extension.categories.length > 0 ? extension.categories : [category]).map((it) => ({
            id,
            language,
            category: it,
          })),
        ),
    ),
  );
  const byLanguage = [...groupBy(uses, ({ language }) => language.toLowerCase()).values()].map(
    (same) => {
      const rows = [...groupBy(same, ({ category }) => category)].map(([category, members]) => ({
        category,
        ids: distinct(members.map(({ id }) => id)),
      }));
      return outputFile(paths.cheRecommendations(same[0].language), 'index', rows, toJson);
    },
  );
  return [
    outputFile(paths.cheFeatured, 'index', { version: '1.0.0', featured }, toJson),
    ...byLanguage,
  ];
}
