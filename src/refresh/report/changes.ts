import { describeNeed } from '../../model/extensions.ts';
import { keyOfNamed } from '../../model/lock.ts';
import { buildFor, UNIVERSAL } from '../../model/platforms.ts';
import { formatBytes } from '../../model/quantities.ts';
import type {
  Lock,
  LockedArchive,
  LockedDefinition,
  LockedIcon,
  LockedImage,
  LockedRelease,
} from '../../model/schemas/lock.ts';
import { quote, quoteAddress } from '../../util/text.ts';
import { compareVersions, newestFirst } from '../../model/versions.ts';
import type { NeededExtension } from '../../decide/needs.ts';
import type { Change } from '../outcome.ts';
import { abilityPoints, reviewPoints, sizeJump } from './review-points.ts';

const change = (kind: Change['kind'], text: string, review: readonly string[] = []): Change => ({
  kind,
  text,
  review,
});

export function describeChanges(
  before: Lock | undefined,
  after: Lock,
  cause?: NeededExtension,
): Change[] {
  const known = before?.releases ?? [];
  const isNewDependency = cause && known.length === 0 && after.releases.length > 0;
  const newSource = before?.source && before.source !== after.source ? after.source : undefined;
  return [
    ...(isNewDependency
      ? [
          change('source', 'Added as a dependency.', [
            `No entry lists it. ${describeNeed(quote(cause.by.id), { ...cause, id: 'it' })}.`,
          ]),
        ]
      : []),
    ...(newSource ? [change('source', `The source is now ${quoteAddress(newSource)}.`)] : []),
    ...deprecationChanges(before, after),
    ...releaseChanges(known, after.releases),
    ...blockChanges(before, after),
    ...listChanges('archive', before?.archives, after.archives, keyOfNamed, (old, it) => {
      if (old) return replacement(old, it, `Archive ${quoteAddress(it.url)}`);
      const namesake = newest(
        before?.archives.filter((other) => other.extension.id === it.extension.id),
      );
      const text = `Locked ${quoteAddress(it.url)}, which is ${it.extension.id} ${it.extension.version} (${factsOf([it])}).`;
      return change('archive', text, namesake && reviewPoints(namesake, it));
    }),
    ...listChanges('definition', before?.definitions, after.definitions, urlOf, definitionChange),
    ...listChanges('icon', before?.icons, after.icons, urlOf, iconChange),
    ...listChanges('image', before?.images, after.images, (it) => it.image, imageChange),
  ];
}

function deprecationChanges(before: Lock | undefined, after: Lock): Change[] {
  const { deprecated, disallowInstall, replacement, releases } = after;
  if (
    JSON.stringify([before?.deprecated, before?.disallowInstall, before?.replacement]) ===
    JSON.stringify([deprecated, disallowInstall, replacement])
  )
    return [];
  if (!deprecated)
    return releases.length > 0 ? [change('source', 'It is no longer deprecated.')] : [];
  const point = replacement
    ? `Its replacement is ${quote(replacement.id)}.`
    : 'It names no replacement.';
  const closed = disallowInstall ? ['Editors are told not to offer Install for it.'] : [];
  return [change('source', 'Its source calls it deprecated.', [point, ...closed])];
}

/** The changes to a lock's `blocked`, apart from versions that also enter or leave the releases. */
function blockChanges(before: Lock | undefined, after: Lock): Change[] {
  const onlyIn = (lock: Lock | undefined, other: Lock | undefined) =>
    (lock?.blocked ?? []).filter(
      (version) =>
        !other?.blocked?.includes(version) && !other?.releases.some((it) => it.version === version),
    );
  return [
    ...onlyIn(after, before).map((it) =>
      change('source', `${it} is blocked, so it is not locked.`),
    ),
    ...(after.releases.length > 0 ? onlyIn(before, after) : []).map((it) =>
      change('source', `${it} is no longer blocked.`),
    ),
  ];
}

function listChanges<Item>(
  kind: Change['kind'],
  before: readonly Item[] = [],
  after: readonly Item[],
  keyOf: (item: Item) => string,
  describe: (old: Item | undefined, item: Item) => Change | undefined,
): Change[] {
  const old = new Map(before.map((item) => [keyOf(item), item]));
  const kept = new Set(after.map(keyOf));
  return [
    ...after.flatMap((item) => describe(old.get(keyOf(item)), item) ?? []),
    ...[...old.keys()]
      .filter((key) => !kept.has(key))
      .map((key) => change(kind, `Forgot ${quoteAddress(key)}, which no entry names.`)),
  ];
}

function releaseChanges(
  before: readonly LockedRelease[],
  after: readonly LockedRelease[],
): Change[] {
  const sorted = after.toSorted(newestFirst);
  const gone = before.filter(({ version }) => !after.some((it) => it.version === version));
  return [
    ...sorted.flatMap(({ version, preRelease, archives }) => {
      const old = before.find((it) => it.version === version);
      if (old) return buildChanges(old, archives, preRelease);
      // A new release is compared with the next lower one, so that each point is made only where it first applies.
      const previous = [...sorted, ...gone]
        .filter(
          (it) =>
            compareVersions(it.version, version) < 0 && (preRelease === true || !it.preRelease),
        )
        .sort(newestFirst)[0];
      const review = archives.flatMap((archive) => {
        const builds = previous?.archives ?? [];
        const other =
          buildFor(archive.extension.platform, builds, (it) => it.extension.platform) ?? builds[0];
        return other && before.length > 0 ? reviewPoints(other, archive) : [];
      });
      const after = previous && before.length > 0 ? ` after ${previous.version}` : '';
      const text = `New ${preRelease ? 'pre-release' : 'release'} ${version}${after} (${factsOf(archives)}).`;
      const isFirst = before.length === 0 && version === sorted[0]?.version;
      return change('release', text, isFirst ? abilityPoints(archives) : [...new Set(review)]);
    }),
    ...gone.map(({ version }) =>
      change('removal', `Removed ${version}.`, [
        'A workspace that names this version no longer starts.',
      ]),
    ),
  ];
}

function buildChanges(
  old: LockedRelease,
  archives: readonly LockedArchive[],
  preRelease: true | undefined,
): Change[] {
  const { version } = old;
  const changes = archives.flatMap((archive) => {
    const { platform } = archive.extension;
    const build = old.archives.find((it) => it.extension.platform === platform);
    if (!build) return change('archive', `${version} has a new build (${factsOf([archive])}).`);
    return replacement(build, archive, `${version} (${platform})`) ?? [];
  });
  for (const { extension } of old.archives) {
    if (archives.some((it) => it.extension.platform === extension.platform)) continue;
    changes.push(change('removal', `Removed the ${extension.platform} build of ${version}.`));
  }
  if (old.preRelease === preRelease) return changes;
  return [
    change('release', `${version} is now ${preRelease ? 'a pre-release' : 'stable'}.`),
    ...changes,
  ];
}

function replacement(
  old: LockedArchive,
  archive: LockedArchive,
  subject: string,
): Change | undefined {
  if (old.sha256 === archive.sha256) {
    if (old.url !== archive.url)
      return change('archive', `${subject} moved to ${quoteAddress(archive.url)}.`);
    if (old.needsLogin === archive.needsLogin) return undefined;
    const verb = archive.needsLogin ? 'now needs' : 'no longer needs';
    return change('archive', `${subject} ${verb} a login.`);
  }
  const contents = old.contentsSha256 === archive.contentsSha256 ? 'are equal' : 'differ';
  const text = `${subject} has new bytes, with SHA-256 ${quote(archive.sha256)}.`;
  return change('archive', text, [`The contents ${contents}.`, ...reviewPoints(old, archive)]);
}

const urlOf = ({ url }: LockedDefinition | LockedIcon) => url;

function definitionChange(old: LockedDefinition | undefined, { url, sha256 }: LockedDefinition) {
  if (old?.sha256 === sha256) return undefined;
  const review = old && ['Its bytes changed, and it decides which containers run.'];
  return change('definition', `Locked the definition ${quoteAddress(url)}.`, review);
}

function iconChange(old: LockedIcon | undefined, { url, sha256 }: LockedIcon) {
  if (old?.sha256 === sha256) return undefined;
  return change('icon', `${old ? 'A new picture is at' : 'Locked the icon'} ${quoteAddress(url)}.`);
}

function imageChange(
  old: LockedImage | undefined,
  { image, digest, platforms }: LockedImage,
): Change | undefined {
  if (old?.digest === digest) {
    const isMeasured = old.platforms.length === 0 && platforms.length > 0;
    return isMeasured ? change('image', `Locked the sizes of ${quoteAddress(image)}.`) : undefined;
  }
  if (!old) return change('image', `Locked the image ${quoteAddress(image)} at ${quote(digest)}.`);
  const review = (platforms.length > 0 ? old.platforms : []).flatMap(({ platform, size }) => {
    const now = platforms.find((it) => it.platform === platform);
    return now ? sizeJump(size, now.size) : `It is no longer built for ${quote(platform)}.`;
  });
  const text = `The tag ${quoteAddress(image)} moved from ${quote(old.digest)} to ${quote(digest)}.`;
  return change('image', text, ['Workspaces that name the tag now run another image.', ...review]);
}

function factsOf(archives: readonly LockedArchive[]): string {
  const platforms = archives.map(({ extension }) => extension.platform);
  const { license } = archives[0]?.extension ?? {};
  return [
    formatBytes(Math.max(...archives.map(({ size }) => size))),
    license === undefined ? 'no licence named' : quote(license),
    ...(platforms.join() === UNIVERSAL ? [] : platforms),
  ].join(', ');
}

function newest(archives: readonly LockedArchive[] = []): LockedArchive | undefined {
  return archives.toSorted((a, b) => newestFirst(a.extension, b.extension))[0];
}
