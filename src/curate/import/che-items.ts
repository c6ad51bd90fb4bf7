// The items of che-plugins.yaml and che-editors.yaml, which say all that an entry needs.
import * as z from 'zod';
import { checkSpec } from '../../load/checks/spec.ts';
import { readDevfile } from '../../load/formats/devfile.ts';
import { conform } from '../../load/yaml/conform.ts';
import type { Place } from '../../load/yaml/place.ts';
import { isIdPart, releaseId, type ReleaseName } from '../../model/ids.ts';
import { descriptionSchema } from '../../model/schemas/entry.ts';
import { specSchema } from '../../model/schemas/spec.ts';
import { quote } from '../../util/text.ts';
import { toEntryText } from '../entry-text.ts';
import { catalogContainerSchema, toContainer } from './containers.ts';
import type { FileContext, Imported } from './context.ts';

const containers = z.array(catalogContainerSchema).optional();
const chePluginSchema = z.object({
  id: z.string().trim(),
  displayName: z.string().trim().optional(),
  ...descriptionSchema.shape,
  ...specSchema.pick({ endpoints: true, workspaceEnv: true }).shape,
  containers,
  initContainers: containers,
});

export function importChePlugin(
  place: Place,
  { registryEditor }: FileContext,
  type: 'Che Plugin' | 'Che Editor',
): Imported {
  const { id, containers, initContainers, endpoints, workspaceEnv, ...about } = conform(
    place,
    chePluginSchema,
  );
  const [publisher = '', name = '', ...rest] = id.split('/');
  const release = { ...registryEditor.spell({ publisher, name }), version: rest.join('/') };
  checkId(release, place.at('id'), 'Write it as publisher/name/version.');
  const spec = {
    containers: containers?.map(toContainer),
    initContainers: initContainers?.map(toContainer),
    endpoints,
    workspaceEnv,
  };

  checkSpec({ spec, type, place: place.redirect('spec', place) });
  const identity = { apiVersion: 'v2', ...release, type };
  return toImported(
    release,
    'meta.yaml',
    {
      ...identity,
      ...(type === 'Che Editor' && { category: 'Editor' }),
      ...about,
      ...identity,
      spec,
    },
    place.at('id'),
  );
}

export function importEditor(place: Place, { registryEditor }: FileContext): Imported {
  const draft = readDevfile(place, []);
  const release = { ...registryEditor.spell(draft), version: draft.version };
  checkId(release, place.at('name'), 'Give "metadata.attributes" a "publisher" and a "version".');
  checkSpec(draft);
  const { metadata } = draft.devfile;
  const { publisher, name, version } = release;
  const named = { ...metadata, name, attributes: { ...metadata.attributes, publisher, version } };
  return toImported(
    release,
    'devfile.yaml',
    { ...draft.devfile, metadata: named },
    place.at('name'),
  );
}

export function checkId(release: ReleaseName, place: Place, fix: string): void {
  if ([release.publisher, release.name, release.version].every(isIdPart)) return;
  place.error({
    code: 'invalid-id',
    message: `${quote(releaseId(release))} cannot be the id of an entry.`,
    fix,
  });
}

function toImported(
  { version, ...plugin }: ReleaseName,
  file: string,
  fields: object,
  at: Place,
): Imported {
  return {
    plugin,
    version,
    name: `${version}/${file}`,
    content: toEntryText(fields),
    at: at.location,
  };
}
