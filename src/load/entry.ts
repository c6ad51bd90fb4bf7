import type { Entry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { descriptionSchema } from '../model/schemas/entry.ts';
import { specSchema } from '../model/schemas/spec.ts';
import { checkAbout } from './checks/about.ts';
import { checkIdentity } from './checks/identity.ts';
import { checkSpec } from './checks/spec.ts';
import type { EntryFolder } from './discover.ts';
import type { RegistryFolder } from './folder.ts';
import { readDraft } from './formats/read-draft.ts';
import { LocalFiles } from './local-files.ts';
import { unknownKeysOf } from './yaml/unknown-keys.ts';

/** Reads and checks one version folder. Without a usable id there is no entry, only problems. */
export function loadEntry(folder: RegistryFolder, entryFolder: EntryFolder): Entry | undefined {
  const draft = readDraft(folder, entryFolder);
  if (!draft) return undefined;

  const { publisher, name, about, spec, place } = draft;
  const version = checkIdentity(draft, entryFolder);
  const id = { publisher, name, version: version ?? draft.version };
  const files = new LocalFiles(folder, entryFolder.listing, id);
  const idAt = place.at('name').location;
  checkSpec(draft);

  const release: Release = {
    ...id,
    type: draft.type,
    ...checkAbout(draft),
    icon: files.icon(about.icon, place.at('icon')),
    archives: (spec.extensions ?? []).map((written, index) =>
      files.archive(written, place.at('spec').at('extensions').at(index)),
    ),
    containers: spec.containers ?? [],
    initContainers: spec.initContainers ?? [],
    endpoints: spec.endpoints ?? [],
    workspaceEnv: spec.workspaceEnv ?? [],
    editors: draft.editors,
    remoteDefinition: draft.remoteDefinition,
    unknownKeys: {
      top: draft.unknownKeys,
      spec: unknownKeysOf(spec, specSchema),
      deprecate: unknownKeysOf(about.deprecate, descriptionSchema.shape.deprecate.unwrap()),
    },
    file: idAt.file,
  };
  if (version === undefined) return undefined;
  const migrateToAt = about.deprecate && place.at('deprecate').at('migrateTo').location;
  return { release, idAt, migrateToAt };
}
