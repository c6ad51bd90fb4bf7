import * as z from 'zod';
import { checkSpec } from '../../load/checks/spec.ts';
import { checkSourceUrl } from '../../load/config/values.ts';
import { conform } from '../../load/yaml/conform.ts';
import type { Place } from '../../load/yaml/place.ts';
import { hasKey } from '../../load/yaml/read.ts';
import { unknownKeysOf } from '../../load/yaml/unknown-keys.ts';
import { isIdPart, type PluginName } from '../../model/ids.ts';
import { specSchema, type Spec } from '../../model/schemas/spec.ts';
import { quote } from '../../util/text.ts';
import { catalogContainerSchema, toContainer } from './containers.ts';
import type { FileContext } from './context.ts';

/** An item of che-theia-plugins.yaml. */
export interface TheiaItem {
  /** Absent if only the archive knows. */
  readonly plugin?: PluginName;
  readonly url: string;
  /** Up to Che 7.29 an item lists the archives that run with its own. */
  readonly otherUrls: readonly string[];
  readonly repository?: string;
  readonly aliases: readonly PluginName[];
  readonly extraDependencies: readonly { readonly id: string; readonly place: Place }[];
  readonly spec: Spec;
  /** The folder of a sidecar for which no image was given. */
  readonly unbuilt?: string;
  readonly place: Place;
}

const text = z.string().trim().optional();
const ids = z.array(z.string().trim()).optional();
const dependencyLists = { extraDependencies: ids, skipDependencies: ids };

const itemSchema = z.looseObject({
  id: text,
  extension: text,
  extensions: ids,
  repository: z.looseObject({ url: text }).optional(),
  aliases: ids,
  sidecar: catalogContainerSchema
    .extend({ image: text, directory: text, endpoints: specSchema.shape.endpoints })
    .optional(),
  preferences: z.looseObject({}).optional(),
  metaYaml: z.looseObject(dependencyLists).optional(),
  ...dependencyLists,
});
type CatalogItem = z.output<typeof itemSchema>;

const NO_USE = 'Pegboard has no use for it, so there is nothing to do.';
const ADVICE = new Map([
  [
    'featured',
    'Pegboard features the plug-ins of project types. Name these in project-types.yaml.',
  ],
  ['skipIndex', 'Pegboard lists every plug-in, so there is nothing to do.'],
  [
    'skipDependencies',
    'Pegboard follows every dependency. To go without one, list it under "without" in pegboard.yaml.',
  ],
  ['deprecate', 'To deprecate the plug-in, add "deprecate" to its source.yaml.'],
  ['preferences', 'Only a sidecar can hold preferences. Set them in the workspace.'],
]);

const OPENVSX_FILE = /\/api\/([^/]+)\/([^/]+)\/(?:[^/]+\/){1,2}file\/[^/]+$/;

export function readTheiaItem(place: Place, context: FileContext): TheiaItem {
  const item = conform(place, itemSchema);
  const { extension, extensions = [], id, aliases = [] } = item;
  const [url = '', ...otherUrls] = new Set([extension ?? [], extensions].flat());
  if (extension !== undefined) checkSourceUrl(extension, place.at('extension'));
  for (const [index, it] of extensions.entries()) checkSourceUrl(it, place.at('extensions', index));
  if (url === '')
    place.error({
      code: 'missing-field',
      message: 'This item names no archive.',
      fix: 'Give its address as "extension".',
    });
  noteLosses(item, place, context);
  const [, publisher = '', name = ''] = OPENVSX_FILE.exec(url) ?? [];
  const inAddress = [publisher, name].every(isIdPart) ? { publisher, name } : undefined;
  const lists = [
    [item, place],
    [item.metaYaml, place.at('metaYaml')],
  ] as const;
  return {
    plugin: id === undefined ? inAddress : readId(id, place.at('id')),
    url,
    otherUrls,
    repository: item.repository?.url,
    aliases: aliases.map((alias, index) => readId(alias, place.at('aliases', index))),
    extraDependencies: lists.flatMap(([owner, at]) =>
      (owner?.extraDependencies ?? []).map((it, index) => ({
        id: it,
        place: at.at('extraDependencies', index),
      })),
    ),
    ...readSidecar(item, place, context),
    place,
  };
}

/** Reads `publisher/name`. A version after it is ignored, because refresh takes that from the archive. */
function readId(id: string, place: Place): PluginName {
  const [publisher = '', name = ''] = id.split('/');
  if (![publisher, name].every(isIdPart))
    place.error({
      code: 'invalid-id',
      message: `${quote(id)} cannot be the id of a plug-in.`,
      fix: 'Write it as publisher/name.',
    });
  return { publisher, name };
}

function readSidecar(
  { sidecar, preferences }: CatalogItem,
  place: Place,
  { images }: FileContext,
): Pick<TheiaItem, 'spec' | 'unbuilt'> {
  if (!sidecar) return { spec: {} };
  const { directory, endpoints, image: written, name, ...rest } = sidecar;
  const image = written ?? images.get(directory ?? '');
  if (image === undefined && directory !== undefined) return { spec: {}, unbuilt: directory };

  const container = toContainer({ name, image: image ?? '', ...rest });
  if (preferences)
    container.env = [
      ...(container.env ?? []),
      { name: 'CHE_THEIA_SIDECAR_PREFERENCES', value: JSON.stringify(preferences) },
    ];
  const ports = new Set([
    ...(container.ports ?? []).map((it) => it.exposedPort),
    ...(endpoints ?? []).map((it) => it.targetPort),
  ]);
  if (ports.size > 0) container.ports = [...ports].map((exposedPort) => ({ exposedPort }));

  const spec = { containers: [container], endpoints };
  const at = place.at('sidecar');
  place.at('spec').redirect('containers', at).redirect('endpoints', at.at('endpoints'));
  checkSpec({ spec: { ...spec, extensions: [''] }, type: 'VS Code extension', place });
  return { spec };
}

function noteLosses(item: CatalogItem, place: Place, { losses }: FileContext): void {
  const { repository, metaYaml } = itemSchema.shape;
  const unused = [
    [place, unknownKeysOf(item, itemSchema)],
    [place.at('repository'), unknownKeysOf(item.repository, repository.unwrap())],
    [place.at('metaYaml'), unknownKeysOf(item.metaYaml, metaYaml.unwrap())],
  ] as const;
  const places = unused.flatMap(([parent, keys]) =>
    [...Object.keys(keys), 'skipDependencies'].map((key) => parent.at(key)),
  );
  if (!hasKey(place, 'sidecar')) places.push(place.at('preferences'));
  for (const at of places) losses.drop(at, ADVICE.get(at.key) ?? NO_USE);
}
