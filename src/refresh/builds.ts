// The archives of one release. Each is fetched by itself, so that a bad one costs no other.
import { attempt, Fault } from '../model/fault.ts';
import { extensionKey } from '../model/ids.ts';
import { UNIVERSAL } from '../model/platforms.ts';
import type { Finding } from '../model/problem.ts';
import type { LockedArchive, LockedRelease } from '../model/schemas/lock.ts';
import { parseUrl } from '../model/urls.ts';
import { newestFirst } from '../model/versions.ts';
import { distinctBy, groupBy } from '../util/collections.ts';
import { quoteAddress } from '../util/text.ts';
import type { Fetched } from './downloads.ts';
import type { FileMetadata, OfferedBuild } from './sources/source.ts';
import type { Task } from './task.ts';

export interface Failure {
  readonly url: string;
  readonly platform?: string;
  readonly fault: Fault;
  readonly locked?: LockedArchive;
}

export function lockedBuildOf(release: LockedRelease | undefined, { url, platform }: OfferedBuild) {
  const archives = release?.archives ?? [];
  return (
    archives.find((it) => it.url === url) ??
    archives.find((it) => it.extension.platform === platform)
  );
}

/** A release's metadata, from the first build for which the source answers. */
export async function firstMetadata(
  builds: readonly OfferedBuild[],
): Promise<FileMetadata | undefined> {
  for (const build of builds) {
    const metadata = await attempt(() => build.details());
    if (!(metadata instanceof Fault)) return metadata;
  }
  return undefined;
}

export async function fetchBuilds(
  task: Task,
  builds: readonly OfferedBuild[],
  release?: LockedRelease,
) {
  const results = await Promise.all(
    builds.map(async (build): Promise<Fetched | Failure> => {
      const locked = lockedBuildOf(release, build);
      let { url } = build;
      const archive = await attempt(async () => {
        if (locked && !task.lacksFacts(locked) && (await isUnchanged(build, locked))) return locked;
        const metadata = await build.details();
        ({ url } = metadata);
        return task.archive(metadata, locked);
      });
      return archive instanceof Fault
        ? { url, platform: build.platform, fault: archive, locked }
        : archive;
    }),
  );
  return {
    archives: results.filter((it): it is Fetched => !('fault' in it)),
    failures: results.filter((it) => 'fault' in it),
  };
}

/** Whether the listed checksum equals the locked one. This takes one request; going by the metadata takes two. */
async function isUnchanged(
  { url, checksum }: OfferedBuild,
  locked: LockedArchive,
): Promise<boolean> {
  const isAtSameServer = parseUrl(url)?.origin === parseUrl(locked.url)?.origin;
  return isAtSameServer && !locked.needsLogin && (await checksum?.()) === locked.sha256;
}

/**
 * Picks from a release's archives the builds of one extension in one version, one for each platform. `ownIds` are
 * the ids that the source is known to deliver, in lower case.
 */
export function pickExtension(
  task: Task,
  { archives, failures }: { archives: readonly Fetched[]; failures: readonly Failure[] },
  ownIds: ReadonlySet<string>,
): Fetched[] | Fault {
  const byId = groupBy(archives, ({ extension }) => extension.id.toLowerCase());
  const id = [...ownIds, extensionKey(task.plugin)].find((it) => byId.has(it));
  // A file that failed to download may be the wanted extension, so no other is picked in its place.
  if (id === undefined && failures.some(({ platform }) => platform === undefined)) return [];
  if (id === undefined && byId.size > 1) {
    return new Fault({
      code: 'invalid-source',
      message: `The release holds several extensions: ${[...byId.keys()].join(', ')}.`,
      fix: 'Pick one with "asset", a glob for its file name.',
    });
  }
  const own = (byId.get(id ?? '') ?? archives).toSorted((a, b) =>
    newestFirst(a.extension, b.extension),
  );
  const newest = own.filter(({ extension }) => extension.version === own[0]?.extension.version);
  const picked = distinctBy(newest, ({ extension }) => extension.platform);
  for (const { url, extension } of archives) {
    if (
      picked.some(
        (it) => it.extension.id === extension.id && it.extension.version === extension.version,
      )
    )
      continue;
    const text = `${quoteAddress(url)} is passed over, because it is ${extension.id} ${extension.version}.`;
    task.notes.push({ kind: 'passed-over', text });
  }
  return picked;
}

/** The finding for a build that could not be fetched. `name` is the release's version, or else its tag. */
export function describeFailure(
  { id }: Task,
  { version, name }: { version?: string; name: string },
  { url, platform: listed, fault, locked }: Failure,
): Finding {
  const platform = locked?.extension.platform ?? listed ?? UNIVERSAL;
  const subject = `${id} ${name}${platform === UNIVERSAL ? '' : ` for ${platform}`} at ${quoteAddress(url)}`;
  if (fault.code !== 'dead-link') return fault.about(subject);

  const block =
    version === undefined
      ? 'narrow "asset" so that it does not match this file'
      : `list ${id}@${version} under "block"`;
  const narrow = `list the other platforms under "platforms"${locked ? ' and refresh with --prune' : ''}`;
  const fate = locked
    ? 'It stays locked.'
    : 'It is passed over, and tried again at the next refresh.';
  return {
    code: fault.code,
    message: `${subject}: ${fault.message} ${fate}`,
    fix: `To go without it, ${platform === UNIVERSAL ? block : `${narrow}, or ${block}`}.`,
  };
}
