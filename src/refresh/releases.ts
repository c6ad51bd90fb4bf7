import { groupBy } from '../model/collections.ts';
import { toTimestamp } from '../model/dates.ts';
import { attempt, Fault } from '../model/fault.ts';
import { spellingsOf } from '../model/ids.ts';
import type { Subscription } from '../model/registry.ts';
import type { LockedArchive, LockedRelease } from '../model/schemas/lock.ts';
import { quoteAddress } from '../model/text.ts';
import type { Fetched } from './downloads.ts';
import { Selection, type Candidate } from './selection.ts';
import { reportShortfalls } from './shortfalls.ts';
import { labelOf, offersOf } from './sources/index.ts';
import type { Build, Offer } from './sources/source.ts';
import { compareArchives, type Task } from './task.ts';

export interface WalkResult {
  readonly releases: LockedRelease[];
  /** Set if the source could not be listed, and so nothing was changed. */
  readonly failure?: Fault;
}

/** Goes through a source's releases from the newest, takes what is wanted, and checks what is locked. */
export class ReleaseWalk {
  readonly #task: Task;
  readonly #wish: Subscription;
  /** Versions that have an entry or a dropped archive. They count, but are not fetched. */
  readonly #written: ReadonlySet<string>;
  readonly #before: readonly LockedRelease[];
  readonly #selection: Selection;
  readonly #releases: Map<string, LockedRelease>;
  readonly #unchecked: Map<LockedArchive, string>;
  readonly #chosen = new Set<string>();
  readonly #seen = new Set<string>();
  #offerCount = 0;

  constructor(
    task: Task,
    wish: Subscription,
    locked: readonly LockedRelease[],
    written: ReadonlySet<string>,
  ) {
    const { targets } = task.run.settings;
    this.#task = task;
    this.#wish = wish;
    this.#written = written;
    this.#before = locked;
    this.#selection = new Selection({ ...wish, targets, isBlocked: (it) => task.isBlocked(it) });
    this.#releases = new Map(locked.map((release) => [release.version, release]));
    this.#unchecked = new Map(
      locked.flatMap(({ archives, version }) => archives.map((it) => [it, version] as const)),
    );
    if (wish.pinned !== undefined && written.has(wish.pinned)) this.#selection.openPin = undefined;
  }

  async run(): Promise<WalkResult> {
    const { run, problems } = this.#task;
    const failure = await attempt(() => this.#walk());
    if (failure instanceof Fault) return { releases: [...this.#before], failure };

    const isSound = problems.list.every(({ severity }) => severity !== 'error');
    const isEmpty = this.#chosen.size === 0;
    if (isSound)
      reportShortfalls(this.#task, this.#wish, this.#selection, isEmpty, this.#offerCount);
    // A source that lists nothing usable has more likely broken than withdrawn everything.
    if (run.prune && isSound && !isEmpty) {
      for (const version of this.#releases.keys()) {
        if (!this.#chosen.has(version) || this.#written.has(version))
          this.#releases.delete(version);
      }
    }
    for (const [archive, version] of this.#unchecked) await this.#recheck(archive, version);
    return { releases: [...this.#releases.values()] };
  }

  async #walk(): Promise<void> {
    const { run, problems, id } = this.#task;
    for await (const offer of offersOf(run.sources, this.#wish.origin)) {
      if (this.#offerCount++ === 0 && offer.remark) {
        const message = `${id} (${labelOf(this.#wish.origin)}): ${offer.remark}`;
        problems.warning(this.#wish.at, {
          code: 'invalid-source',
          message,
          fix: 'Write its new name.',
        });
      }
      await this.#visit(offer);
      const isChecked = this.#unchecked.size === 0 || run.prune;
      if (this.#selection.isComplete && isChecked) return;
    }
  }

  async #visit(offer: Offer): Promise<void> {
    const hasBuild = ({ url }: LockedArchive) => offer.builds.some((build) => build.url === url);
    const locked =
      this.#before.find(({ archives }) => archives.some(hasBuild)) ??
      this.#releases.get(offer.version ?? '');
    const known = locked && this.#wish.origin.kind !== 'url' ? candidateOf(locked) : offer;
    const isWanted = this.#selection.wants(known);
    if (!isWanted && (!locked || this.#task.run.prune)) return;
    if (offer.version !== undefined && this.#written.has(offer.version) && !locked) {
      this.#take(offer);
      return;
    }

    const subject =
      offer.version ?? locked?.version ?? `from ${quoteAddress(offer.builds[0].url ?? '')}`;
    const isDone = await this.#task.attempt(this.#wish.at, subject, async () => {
      const { preRelease, published } = await offer.builds[0].details();
      if (!locked && !this.#isDue({ ...offer, preRelease }, published)) return true;
      this.#merge(await this.#fetch(offer.builds, locked), preRelease);
      return true;
    });
    if (isDone) return;
    // It keeps its place, so that a passing failure does not lock an older release for good.
    if (isWanted) this.#take(known);
    for (const archive of locked?.archives ?? []) this.#unchecked.delete(archive);
  }

  /** The builds of one extension in one version, and one for each platform. */
  async #fetch(builds: readonly Build[], locked: LockedRelease | undefined): Promise<Fetched[]> {
    const fetched = await Promise.all(
      builds.map((build) =>
        attempt(async () => {
          const own = locked?.archives.find(({ url, extension }) =>
            build.url ? url === build.url : extension.platform === build.platform,
          );
          return this.#task.run.downloads.archive(await build.details(), own);
        }),
      ),
    );
    const archives = fetched.map((archive) => {
      if (archive instanceof Fault) throw archive;
      return archive;
    });
    const byId = groupBy(archives, ({ extension }) => extension.id.toLowerCase());
    const own = byId.size === 1 ? archives : byId.get(spellingsOf(this.#wish)[1]);
    if (!own) {
      throw new Fault({
        code: 'invalid-source',
        message: `The release holds several extensions: ${[...byId.keys()].join(', ')}.`,
        fix: 'Pick one with "asset", a glob for its file name.',
      });
    }
    const ofVersion = own.filter(
      ({ extension }) => extension.version === own[0]?.extension.version,
    );
    return [...groupBy(ofVersion, ({ extension }) => extension.platform).values()].map(
      ([first]) => first,
    );
  }

  #merge(fetched: readonly Fetched[], isMarkedPreRelease: boolean | undefined): void {
    const version = fetched[0]?.extension.version;
    // Two tags may carry one version. The newer counts, and the other is not "changed bytes".
    if (version === undefined || this.#seen.has(version)) return;
    const locked = this.#releases.get(version);
    const preRelease =
      isMarkedPreRelease === true || fetched.some((it) => it.extension.preRelease) || undefined;
    const candidate = { version, preRelease, builds: fetched.map((it) => it.extension) };
    if (!locked && !this.#isDue(candidate, fetched[0]?.published)) return;
    this.#seen.add(version);
    if (this.#selection.wants(candidate)) this.#take(candidate);
    if (!locked && this.#written.has(version)) return;

    const archives = new Map(locked?.archives.map((it) => [it.extension.platform, it]));
    for (const archive of fetched) {
      const { platform } = archive.extension;
      const old = archives.get(platform);
      const found = this.#task.dated(archive);
      if (!old && locked && this.#coolsUntil(archive.published)) continue;
      // Another build at another address leaves the locked one as it is.
      const isRival = old && old.url !== found.url && old.sha256 !== found.sha256;
      if (isRival && !this.#task.isAccepted(version)) continue;
      if (old) this.#unchecked.delete(old);
      archives.set(platform, old ? this.#vouch(version, old, found) : found);
    }
    this.#releases.set(version, { version, preRelease, archives: [...archives.values()] });
  }

  /** A locked archive that the source does not list. Workspaces still fetch it by its address. */
  async #recheck(archive: LockedArchive, version: string): Promise<void> {
    const release = this.#releases.get(version);
    const { url, apiUrl } = archive;
    const { at, origin } = this.#wish;
    const { run, problems, id } = this.#task;
    if (!release) return;
    const subject = `${version} at ${quoteAddress(url)}`;
    const fetched = await this.#task.attempt(at, subject, () =>
      run.downloads.archive({ url, apiUrl }, archive),
    );
    if (!fetched) return;

    const isSameVersion = fetched.extension.version === version;
    if (!isSameVersion && origin.kind === 'url' && origin.url === url) {
      problems.warning(at, {
        code: 'changed-bytes',
        message: `${id} ${version}: Its address now gives ${fetched.extension.version}, so a workspace that asks for ${version} gets that.`,
        fix: 'Remove the old release with "pegboard refresh --prune" or "block", and prefer an address with the version in it.',
      });
      return;
    }
    const kept = this.#vouch(version, archive, this.#task.dated(fetched));
    // Accepted bytes of another version cannot stay under this one.
    const archives = release.archives.flatMap((it) => {
      if (it !== archive) return it;
      return kept.extension.version === version ? kept : [];
    });
    if (archives.length > 0) this.#releases.set(version, { ...release, archives });
    else this.#releases.delete(version);
  }

  #vouch(version: string, locked: LockedArchive, found: LockedArchive): LockedArchive {
    const kept = this.#task.vouch(
      this.#wish.at,
      version,
      locked,
      found,
      compareArchives(locked, found),
    );
    return { ...kept, published: locked.published };
  }

  #take(candidate: Candidate): void {
    this.#selection.take(candidate);
    this.#chosen.add(candidate.version ?? '');
  }

  /** Whether a new release is wanted and old enough. One that only has to wait is noted. */
  #isDue(candidate: Candidate, published: string | undefined): boolean {
    if (!this.#selection.wants(candidate)) return false;
    const isPinned = candidate.version !== undefined && candidate.version === this.#wish.pinned;
    const until = isPinned ? undefined : this.#coolsUntil(published);
    if (until === undefined) return true;
    const text = `${candidate.version ?? 'A release'} is waiting for its cooldown, until ${toTimestamp(until)}.`;
    this.#task.notes.push({ kind: 'waiting', text });
    return false;
  }

  #coolsUntil(published: string | undefined): number | undefined {
    const { settings, now } = this.#task.run;
    const cooldown = this.#wish.cooldown ?? settings.cooldown;
    const until = Date.parse(published ?? '') + cooldown;
    return cooldown > 0 && until > now ? until : undefined;
  }
}

function candidateOf({ version, preRelease, archives }: LockedRelease): Candidate {
  return { version, preRelease, builds: archives.map((archive) => archive.extension) };
}
