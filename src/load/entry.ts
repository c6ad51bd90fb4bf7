import { FailedCopy } from '../archive/faults.ts';
import { hashBytes } from '../util/hash.ts';
import { mainArchiveOf, type Archive } from '../model/archives.ts';
import { Fault } from '../model/fault.ts';
import { pluginKey } from '../model/ids.ts';
import type { Entry, Remote } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { descriptionSchema } from '../model/schemas/entry.ts';
import { specSchema } from '../model/schemas/spec.ts';
import { quote } from '../util/text.ts';
import { checkAbout } from './checks/about.ts';
import { checkIdentity } from './checks/identity.ts';
import { checkSpec } from './checks/spec.ts';
import type { EntryFolder } from './discover.ts';
import type { RegistryFolder } from './folder.ts';
import type { Draft } from './formats/draft.ts';
import { readDevfileBeside, readDraft } from './formats/read-draft.ts';
import type { LocalArchives } from './local-archives.ts';
import { locatorOf } from './locator.ts';
import type { Locks } from './locks.ts';
import { NamedFiles } from './named-files.ts';
import { remoteOf, runtimeOf } from './remote.ts';
import { unknownKeysOf } from './yaml/unknown-keys.ts';

export interface LoadContext {
  readonly folder: RegistryFolder;
  readonly locks: Locks;
  readonly localArchives: LocalArchives;
  /** Whether entries get a `locate`. Only a policy needs that, and it takes much memory. */
  readonly keepsPlaces: boolean;
}

/** The entry as the last build read it, if nothing that it depends on has changed. */
export function loadCachedEntry(
  context: LoadContext,
  entryFolder: EntryFolder,
): Promise<Entry | undefined> {
  const { folder, locks } = context;
  const { listing, segments } = entryFolder;
  // Only in the usual layout do the folders tell which lock is the entry's.
  if (segments.length !== 3) return loadEntry(context, entryFolder);
  const plugin = segments.slice(0, 2).join('/').toLowerCase();
  const lock = locks.get(plugin);
  return folder.cached(
    [listing.path, ...listing.files, lock ? hashBytes(JSON.stringify(lock)).sha256 : ''].join('\0'),
    () => loadEntry(context, entryFolder),
    // Naming a local archive also keeps that from being an entry by itself.
    (entry) =>
      entry !== undefined &&
      pluginKey(entry.release) === plugin &&
      !entry.release.archives.some((it) => it.file),
  );
}

/** Reads and checks one version folder. Without a usable id there is no entry, only problems. */
async function loadEntry(
  { folder, locks, localArchives, keepsPlaces }: LoadContext,
  entryFolder: EntryFolder,
): Promise<Entry | undefined> {
  const draft = await readDraft(folder, entryFolder, locks);
  if (!draft) return undefined;

  const { publisher, name, about, spec, place } = draft;
  const version = checkIdentity(draft, entryFolder);
  const id = { publisher, name, version: version ?? draft.version };
  const lock = locks.get(pluginKey(id));
  const files = new NamedFiles(folder, entryFolder.listing, id, lock);
  const idAt = place.at('name').location;
  checkSpec(draft);
  const beside = readDevfileBeside(folder, entryFolder, draft);
  const inDevfile = beside && runtimeOf(beside.spec, lock);
  const runtime = runtimeOf(spec, lock);

  const archives = await findArchives(draft, files, localArchives);
  const main = mainArchiveOf({ ...id, archives })?.facts;
  const release: Release = {
    ...id,
    type: draft.type,
    ...checkAbout(draft),
    repository: about.repository ?? main?.extension.repository,
    publishedAt: main?.published,
    preRelease: main?.extension.version === id.version ? main.extension.preRelease : undefined,
    icon: files.icon(about.icon, place.at('icon')),
    archives,
    dependencies: [],
    ...runtime,
    ...(inDevfile && {
      devfileContainers: [...inDevfile.containers, ...inDevfile.initContainers],
      images: [...new Set([...runtime.images, ...inDevfile.images])],
    }),
    editors: draft.editors,
    remoteDefinition: draft.remoteDefinition,
    devfile: draft.devfile ?? beside?.devfile,
    unknownKeys: {
      top: draft.unknownKeys,
      spec: unknownKeysOf(spec, specSchema),
      deprecate: unknownKeysOf(about.deprecate, descriptionSchema.shape.deprecate.unwrap()),
    },
    file: idAt.file,
  };
  if (version === undefined) return undefined;
  const remote = remoteOfDraft(draft);
  const migrateToAt = about.deprecate && place.at('deprecate', 'migrateTo').location;
  return {
    release,
    idAt,
    migrateToAt,
    remote: beside
      ? { ...remote, images: [...remote.images, ...remoteOfDraft(beside).images] }
      : remote,
    locate: keepsPlaces ? locatorOf(place, beside?.place) : undefined,
  };
}

/** Finds and reads an entry's archives. An unreadable archive is only a warning, because Che may still load it. */
async function findArchives({ spec, place }: Draft, files: NamedFiles, local: LocalArchives) {
  const archives: Archive[] = [];
  for (const [index, written] of (spec.extensions ?? []).entries()) {
    const at = place.at('spec', 'extensions', index);
    const archive = files.archive(written, at);
    const facts = archive.file && (await local.read(archive.file.source));
    if (facts instanceof FailedCopy) at.error(facts.about(quote(written)));
    else if (facts instanceof Fault)
      at.warning(facts.about(`${quote(written)} is published unread`));
    archives.push(facts === undefined || facts instanceof Fault ? archive : { ...archive, facts });
  }
  return archives;
}

/** What refresh locks for an entry. The images of a remote definition are left out: refresh reads them from that. */
function remoteOfDraft({ spec, about, place, type, definitionUrl }: Draft): Remote {
  if (definitionUrl === undefined) return remoteOf(spec, about.icon, place);
  const definition = { text: definitionUrl, at: place.at('url').location, type };
  return { ...remoteOf({}, about.icon, place), definition };
}
