import { galleryArchivesOf, mainArchiveOf } from './archives.ts';
import { latestVersionOf, type Plugin } from './catalog.ts';
import { pluginId } from './ids.ts';
import { paths } from './paths.ts';
import { dateOf, runPlaceOf, type PluginType, type Release, type RunPlace } from './release.ts';

/** What a row in a list or a search result shows of a plug-in. */
export interface PluginSummary {
  readonly id: string;
  /** The `publisher.name` that editors install. Absent if the gallery does not have the plug-in. */
  readonly extensionId?: string;
  readonly publisher: string;
  readonly page: string;
  readonly displayName: string;
  readonly description: string;
  readonly version: string;
  readonly type: PluginType;
  readonly category: string;
  readonly runsIn: RunPlace;
  readonly deprecated: boolean;
  readonly icon?: string;
  readonly date?: string;
}

/** Rows show two lines; the rest would only make lists and the search index heavier. */
const DESCRIPTION_LENGTH = 240;

export function summarize(plugin: Plugin): PluginSummary {
  const { latest } = plugin;
  const characters = Array.from(latest.description);
  return {
    id: pluginId(plugin),
    extensionId: extensionIdOf(latest),
    publisher: plugin.publisher,
    page: paths.pluginPage(plugin),
    displayName: latest.displayName,
    description:
      characters.length > DESCRIPTION_LENGTH
        ? `${characters.slice(0, DESCRIPTION_LENGTH).join('')}…`
        : latest.description,
    version: latestVersionOf(plugin) ?? 'held back',
    type: latest.type,
    category: latest.category,
    runsIn: runPlaceOf(latest),
    deprecated: latest.deprecation !== undefined,
    icon: latest.icon.file?.path,
    date: dateOf(latest),
  };
}

/** The id of a release's main extension, if the gallery has that. */
export function extensionIdOf(release: Release): string | undefined {
  return mainArchiveOf({ ...release, archives: galleryArchivesOf(release) })?.facts?.extension.id;
}
