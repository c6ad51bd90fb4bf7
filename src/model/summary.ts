import { galleryArchivesOf, mainArchiveOf } from './archives.ts';
import { latestVersionOf, type Plugin } from './catalog.ts';
import { categoriesOf } from './categories.ts';
import { pluginId } from './ids.ts';
import { paths } from './paths.ts';
import {
  dateOf,
  isEarly,
  runPlaceOf,
  type PluginType,
  type Release,
  type RunPlace,
} from './release.ts';

export const STATE_LABELS = {
  blocked: 'Blocked',
  waiting: 'Waiting for review',
  'held-back': 'Held back',
  allowed: 'Allowed elsewhere',
} as const;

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
  /** Absent, like `runsIn`, for what the registry does not publish. */
  readonly type?: PluginType;
  readonly categories: readonly string[];
  readonly runsIn?: RunPlace;
  readonly deprecated: boolean;
  /** Set if this group has the version before the others. */
  readonly isEarly?: boolean;
  /** Set if the registry does not offer it. */
  readonly state?: keyof typeof STATE_LABELS;
  readonly icon?: string;
  readonly date?: string;
}

/** Rows show two lines; the rest would only make lists and the search index heavier. */
const DESCRIPTION_LENGTH = 240;

export function shortDescription(text: string): string {
  const characters = Array.from(text);
  return characters.length > DESCRIPTION_LENGTH
    ? `${characters.slice(0, DESCRIPTION_LENGTH).join('')}…`
    : text;
}

/** What decides the lists that a release is in. */
export function filingOf(release: Release) {
  const { publisher, type } = release;
  return { publisher, type, categories: categoriesOf(release), runsIn: runPlaceOf(release) };
}

export function summarize(plugin: Plugin): PluginSummary {
  const { latest } = plugin;
  return {
    id: pluginId(plugin),
    extensionId: extensionIdOf(latest),
    ...filingOf(latest),
    publisher: plugin.publisher,
    page: paths.pluginPage(plugin),
    displayName: latest.displayName,
    description: shortDescription(latest.description),
    version: latestVersionOf(plugin) ?? 'held back',
    deprecated: latest.deprecation !== undefined,
    isEarly: isEarly(latest) || undefined,
    icon: latest.icon.file?.path,
    date: dateOf(latest),
  };
}

/** The id of a release's main extension, if the gallery has that. */
export function extensionIdOf(release: Release): string | undefined {
  return mainArchiveOf({ ...release, archives: galleryArchivesOf(release) })?.facts?.extension.id;
}
