import {
  BUILT_IN_PROJECT_TYPES,
  lineageOf,
  type ProjectTypeDefinition,
} from '../model/project-types.ts';
import { projectTypesFileSchema } from '../model/schemas/project-types.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote } from '../util/text.ts';
import { readNames } from './config/values.ts';
import type { RegistryFolder } from './folder.ts';
import { conform } from './yaml/conform.ts';
import type { Place } from './yaml/place.ts';
import { readYaml } from './yaml/read.ts';

/** The built-in types and the curator's. A curator's type with a built-in name overrides only the keys that it has. */
export function loadProjectTypes(
  folder: RegistryFolder,
  path: string | undefined,
): readonly ProjectTypeDefinition[] {
  const file = path === undefined ? undefined : readYaml(folder, path);
  if (!file || file.node?.kind === 'empty') return BUILT_IN_PROJECT_TYPES;

  const types = new Map(BUILT_IN_PROJECT_TYPES.map((type) => [type.id, type]));
  const own = readNames(conform(file, projectTypesFileSchema), file).map(
    ({ name: id, value, place }) => {
      const base = types.get(id);
      const type: ProjectTypeDefinition = {
        id,
        title: value.title ?? base?.title ?? place.key,
        description: value.description,
        files:
          value.files?.map((glob) => glob.replaceAll('\\', '/').replace(/^(\.?\/|\*\*\/)+/, '')) ??
          base?.files ??
          [],
        parents: value.parents?.map((parent) => parent.toLowerCase()) ?? base?.parents ?? [],
        mixin: value.mixin ?? base?.mixin ?? false,
        plugins:
          value.plugins?.map((it, index) => ({
            ids: [it],
            at: place.at('plugins', index).location,
          })) ??
          base?.plugins ??
          [],
      };
      types.set(id, type);
      return { type, place };
    },
  );
  const all = [...types.values()];
  for (const { type, place } of own) checkParents(type, all, place.at('parents'));
  return all;
}

function checkParents(
  type: ProjectTypeDefinition,
  all: readonly ProjectTypeDefinition[],
  place: Place,
): void {
  const ids = all.map(({ id }) => id);
  for (const [index, id] of type.parents.entries()) {
    const parent = all.find((it) => it.id === id);
    const report = (message: string, fix: string) => {
      place.at(index).error({ code: 'invalid-project-type', message, fix });
    };
    if (!parent)
      report(
        `There is no project type ${quote(id)}.`,
        `${didYouMean(id, ids)}Name one of ${ids.join(', ')}.`,
      );
    else if (lineageOf(parent, all).includes(type))
      report(
        `Through ${quote(id)}, ${quote(type.id)} inherits from itself.`,
        'Remove one of the parents.',
      );
  }
}
