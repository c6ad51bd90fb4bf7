import {
  cheArchivesOf,
  PICTURE,
  type Archive,
  type Contents,
  type LocalFile,
} from '../../model/archives.ts';
import { groupBy } from '../../util/collections.ts';
import { attempt, Fault } from '../../model/fault.ts';
import { paths } from '../../model/paths.ts';
import type { Release } from '../../model/release.ts';
import type { Store, StoredFile } from '../../cache/store.ts';
import { fetchAll } from './fetch-all.ts';

/**
 * The contents of each archive that has been read, or why they cannot be had. The remote builds of one
 * version share the documents of one of them, because each may be a download of hundreds of megabytes.
 */
export async function fetchContents(
  releases: readonly Release[],
  store: Store,
): Promise<Map<Archive, Contents | Fault>> {
  const groups = releases.flatMap((release) => [
    ...groupBy(
      new Set([...cheArchivesOf(release), ...release.archives].filter((it) => it.facts)),
      (it) =>
        it.file ? it : `${it.facts?.extension.id ?? ''} ${it.facts?.extension.version ?? ''}`,
    ).values(),
  ]);
  const found = await fetchAll(groups, (builds) => firstReadable(builds, store));
  return new Map(
    [...found].flatMap(([builds, read]) =>
      builds.map((build) => [build, read instanceof Fault ? read : shared(read, build)] as const),
    ),
  );
}

interface ReadArchive {
  readonly archive: Archive;
  readonly contents: Contents;
}

/** A build that is gone does not cost the others their documents. */
async function firstReadable(builds: readonly Archive[], store: Store): Promise<ReadArchive> {
  const faults: Fault[] = [];
  for (const archive of builds) {
    const { url, file, facts } = archive;
    const files =
      facts && (await attempt(() => store.contents({ ...facts, url, localPath: file?.source })));
    if (files instanceof Fault) faults.push(files);
    else if (files) return { archive, contents: toContents(files) };
  }
  throw faults[0] ?? new Error('No build of the release has been read.');
}

/** A build whose manifest the lock shows to differ gets none, and `serve` makes one from the lock. */
function shared({ archive, contents }: ReadArchive, build: Archive): Contents {
  const describe = ({ facts }: Archive) =>
    JSON.stringify({
      ...facts?.extension,
      platform: undefined,
      flaws: undefined,
      includes: undefined,
    });
  return build === archive || describe(build) === describe(archive)
    ? contents
    : { ...contents, manifest: undefined };
}

function toContents(files: readonly StoredFile[]): Contents {
  const published = ({ role, path, sha256, type }: StoredFile): LocalFile => ({
    source: path,
    path: (role === 'icon' ? paths.icon : paths.content)(sha256, type),
  });
  const withRole = (role: string) => files.find((file) => file.role === role);
  const [manifest, icon] = ['manifest', 'icon']
    .map(withRole)
    .map((file) => file && published(file));
  const [readme, changelog, license] = ['readme', 'changelog', 'license']
    .map(withRole)
    .map((file) => file && { ...published(file), isMarkdown: file.isMarkdown ?? false });
  const pictures = files
    .filter(({ role }) => role.startsWith(PICTURE))
    .map((file) => ({ ...published(file), name: file.role.slice(PICTURE.length) }));
  return {
    manifest,
    properties: withRole('manifest')?.properties,
    readme,
    changelog,
    license,
    icon,
    pictures,
  };
}
