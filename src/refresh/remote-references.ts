import { blockOnArchive } from '../decide/blocks.ts';
import { readRemoteDefinition } from '../load/formats/remote-definition.ts';
import { toArchive } from '../load/locks.ts';
import { Fault } from '../model/fault.ts';
import { BY_ID, releaseId } from '../model/ids.ts';
import { archiveKey, keyOfNamed } from '../model/lock.ts';
import type { Remote, RemoteReference } from '../model/registry.ts';
import type { Lock, LockedDefinition, LockedImage, NamedArchive } from '../model/schemas/lock.ts';
import { stabilityOf } from '../model/versions.ts';
import { violationsIfAdded, refusal } from '../resolve/checks/policy.ts';
import { groupBy } from '../util/collections.ts';
import { firstFew, quote, quoteAddress, sameIgnoringCase } from '../util/text.ts';
import { findById } from './by-id.ts';
import { DEFINITION, ICON } from './file-kinds.ts';
import { compareArchives, type Task } from './task.ts';

/** The addresses and images that one entry or source.yaml names, with the version that it describes. */
export interface FileReferences extends Remote {
  readonly version: string;
  /** Whether that version is blocked. What only blocked versions name stays in the lock, and is not fetched. */
  readonly isBlocked: boolean;
}

type VersionedReference<Of extends RemoteReference = RemoteReference> = Of &
  Pick<FileReferences, 'version' | 'isBlocked'>;
type DefinitionReference = NonNullable<Remote['definition']>;

const TAGS_SHOWN = 5;

/** Locks what entries name, and forgets what none names any more. */
export async function refreshReferences(
  task: Task,
  files: readonly FileReferences[],
  lock: Lock,
): Promise<Pick<Lock, 'archives' | 'definitions' | 'icons' | 'images'>> {
  const uses = <Of extends RemoteReference>(
    pick: (file: FileReferences) => Of | readonly Of[] | undefined,
  ) =>
    files.flatMap((file) =>
      [pick(file) ?? []]
        .flat()
        .map((it) => ({ ...(it as Of), version: file.version, isBlocked: file.isBlocked })),
    );

  /** Updates each distinct address or image once. An item that fails, or is not due, stays as it is locked. */
  async function lockEach<Of extends VersionedReference, Locked>(
    scope: 'archives' | 'images',
    all: readonly Of[],
    find: (use: Of) => [key: string, locked: Locked | undefined],
    update: (uses: [Of, ...Of[]], locked: Locked | undefined) => Promise<Locked | undefined>,
  ): Promise<Locked[]> {
    const { run } = task;
    const results = [...groupBy(all, (use) => find(use)[0]).values()].map(async (same) => {
      const [, locked] = find(same[0]);
      const isDue = ['all', scope].includes(run.scope) && !(run.missing && locked);
      const [first, ...others] = same.filter((it) => !it.isBlocked);
      return (isDue && first ? await update([first, ...others], locked) : undefined) ?? locked;
    });
    return (await Promise.all(results)).filter((it) => it !== undefined);
  }

  const definitionUses = uses((file) => file.definition);
  const definitions = await lockEach(
    'archives',
    definitionUses,
    ({ text }) => [text, lock.definitions.find(({ url }) => url === text)],
    (same, locked) => lockDefinition(task, representativeOf(task, same), locked),
  );
  const imageUses = [
    ...uses((file) => file.images),
    ...definitionUses.flatMap((it) => imagesIn(it, definitions)),
  ];
  const [archives, icons, images] = await Promise.all([
    lockEach(
      'archives',
      uses((file) => file.archives),
      ({ text, version }) => {
        const key = archiveKey(text, version);
        return [key, lock.archives.find((archive) => keyOfNamed(archive) === key)];
      },
      (same, locked) =>
        locked && blockOnArchive(task.run.registry, { facts: locked })
          ? Promise.resolve(locked)
          : lockArchive(task, representativeOf(task, same), locked),
    ),
    lockEach(
      'archives',
      uses((file) => file.icon),
      ({ text }) => [text, lock.icons.find(({ url }) => url === text)],
      ([{ text, at }], locked) =>
        task.attempt(
          at,
          `icon ${quoteAddress(text)}`,
          () => task.run.downloads.file(ICON, text, locked, task.trust),
          'warning',
        ),
    ),
    lockEach(
      'images',
      imageUses,
      ({ text }) => [text, lock.images.find(({ image }) => image === text)],
      ([use], locked) => lockImage(task, use, locked),
    ),
  ]);
  return { archives, definitions, icons, images };
}

/** Of the versions that name one file, the one to report. An accepted version wins, so `--accept` works for any. */
function representativeOf<Of extends VersionedReference>(
  task: Task,
  uses: readonly [Of, ...Of[]],
): Of {
  const isFixed = ({ version }: Of) => stabilityOf(version) !== 'channel';
  return uses.find(({ version }) => task.isAccepted(version)) ?? uses.find(isFixed) ?? uses[0];
}

function lockArchive(
  task: Task,
  { text, at, version }: VersionedReference,
  locked: NamedArchive | undefined,
) {
  const passOver = (offered: string, { code, message }: Fault) => {
    task.problems.warning(at, {
      code,
      message: `${task.id}: Version ${offered} of ${quote(text)} is passed over. ${message}`,
      fix: 'To have another version than the one that is locked, write its address here.',
    });
  };
  return task.attempt(
    at,
    `${version} at ${quoteAddress(locked?.url ?? text)}`,
    async (): Promise<NamedArchive> => {
      const isById = text.startsWith(BY_ID);
      const metadata =
        isById && !locked
          ? await findById(task.run, text.slice(BY_ID.length), version, passOver)
          : { url: locked?.url ?? text };
      const archive = task.dated(await task.archive(metadata, locked));
      const found = { ...archive, reference: isById ? archiveKey(text, version) : undefined };
      if (!locked) return found;
      // A channel such as "next" is meant to move on to new versions, but not to another extension.
      const hasMovedOn =
        stabilityOf(version) === 'channel' &&
        found.extension.version !== locked.extension.version &&
        sameIgnoringCase(found.extension.id, locked.extension.id);
      if (!hasMovedOn)
        return task.keepUnlessAccepted(at, version, locked, found, compareArchives(locked, found));
      const violation = newViolation(task, version, locked, found);
      if (violation)
        task.problems.warning(
          at,
          refusal(
            task.plugin,
            [`${version} (now ${found.extension.version})`],
            violation,
            `To go without it, list ${task.id}@${version} under "block".`,
          ),
        );
      return violation ? locked : found;
    },
  );
}

/** What the policy would newly hold against a channel whose archive moved on. */
function newViolation(
  { run, plugin }: Task,
  version: string,
  locked: NamedArchive,
  found: NamedArchive,
) {
  const id = releaseId({ ...plugin, version });
  const { release } = run.registry.entries.find((it) => releaseId(it.release) === id) ?? {};
  if (!release) return undefined;
  const archives = release.archives.map((it) =>
    it.facts?.sha256 === locked.sha256 ? toArchive(found) : it,
  );
  const known = violationsIfAdded(release, run.registry).map(({ message }) => message);
  return violationsIfAdded({ ...release, archives }, run.registry).find(
    (it) => !known.includes(it.message),
  );
}

function lockDefinition(
  task: Task,
  { text, at, version, type }: VersionedReference<DefinitionReference>,
  locked?: LockedDefinition,
) {
  return task.attempt(at, `${version} at ${quoteAddress(text)}`, async () => {
    const found = await task.run.downloads.file(DEFINITION, text, locked, task.trust);
    const definition = readRemoteDefinition(found.lines.join('\n'), type);
    if (definition instanceof Fault) throw definition;
    if (!locked || stabilityOf(version) === 'channel') return found;
    const isEqual = locked.lines.join('\n') === found.lines.join('\n');
    const comparison = isEqual
      ? 'The contents are equal: its che-plugin.yaml is the same.'
      : 'Its che-plugin.yaml differs.';
    return task.keepUnlessAccepted(at, version, locked, found, comparison);
  });
}

function imagesIn(
  use: VersionedReference<DefinitionReference>,
  definitions: readonly LockedDefinition[],
): VersionedReference[] {
  const lines = definitions.find(({ url }) => url === use.text)?.lines;
  const definition = lines && readRemoteDefinition(lines.join('\n'), use.type);
  if (!definition || definition instanceof Fault) return [];
  const { containers = [], initContainers = [] } = definition.spec;
  return [...containers, ...initContainers].map(({ image }) => ({ ...use, text: image }));
}

function lockImage(
  task: Task,
  { text: image, at }: VersionedReference,
  known: LockedImage | undefined,
) {
  return task.attempt(at, `image ${quoteAddress(image)}`, async (): Promise<LockedImage> => {
    const { newerTags, shortfalls, ...facts } = await task.run.sources.oci
      .lookUp({ image, known })
      .catch((error: unknown) => {
        if (!(error instanceof Fault && error.code === 'dead-link')) throw error;
        const what = known
          ? 'It has vanished, and the lock keeps its last digest.'
          : 'It does not exist.';
        throw new Fault({ code: error.code, message: `${what} ${error.message}`, fix: error.fix });
      });
    for (const fault of shortfalls)
      task.problems.warning(at, fault.about(`${task.id} image ${quoteAddress(image)}`));
    if (newerTags.length > 0) {
      task.notes.push({
        kind: 'newer-tags',
        text: `${quoteAddress(image)} has newer tags: ${firstFew(newerTags.map(quote), TAGS_SHOWN)}.`,
      });
    }
    return { image, ...facts };
  });
}
