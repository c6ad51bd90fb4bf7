import type * as z from 'zod';
import type { Overlay } from '../../model/registry.ts';
import type { sourceSchema } from '../../model/schemas/source.ts';
import { checkCategory, checkRepository, deprecationOf } from '../checks/about.ts';
import { locatorOf } from '../locator.ts';
import type { Place } from '../yaml/place.ts';

type SourceYaml = z.output<typeof sourceSchema>;

/** The keys that need no refresh, and so no source. */
const DESCRIBING = ['displayName', 'title', 'description', 'category', 'repository', 'deprecate'];

/** Whether a source.yaml names no source, and only describes the plug-in's dropped archives. */
export function onlyDescribes(file: SourceYaml): boolean {
  const keys = Object.entries<unknown>(file).flatMap(([key, it]) => (it === undefined ? [] : key));
  return keys.length > 0 && keys.every((key) => DESCRIBING.includes(key));
}

/** What a source.yaml tells people about each release, in the place of what its archive says. */
export function describingOverlay(file: SourceYaml, place: Place, keepsPlaces: boolean): Overlay {
  checkRepository(file.repository, place.at('repository'));
  const deprecate =
    file.deprecate === true ? {} : file.deprecate === false ? undefined : file.deprecate;
  return {
    displayName: file.displayName,
    title: file.title,
    description: file.description,
    category: file.category && checkCategory(file.category, place.at('category')),
    repository: file.repository,
    deprecation: deprecationOf({ deprecate }),
    migrateToAt: deprecate && place.at('deprecate', 'migrateTo').location,
    locate: keepsPlaces ? locatorOf(place) : undefined,
  };
}
