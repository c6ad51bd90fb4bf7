import { toTimestamp } from '../util/dates.ts';
import { attempt, Fault } from '../model/fault.ts';
import { isAmong } from '../model/platforms.ts';
import { hasErrors, type Severity } from '../model/problem.ts';
import type { Subscription } from '../model/registry.ts';
import type { LockedArchive, LockedRelease } from '../model/schemas/lock.ts';
import { labelOf } from '../model/source-kinds.ts';
import { quote, quoteAddress } from '../util/text.ts';
import { compareVersions } from '../model/versions.ts';
import {
  describeFailure,
  fetchBuilds,
  firstDetails,
  lockedBuildOf,
  pickExtension,
  type Failure,
} from './builds.ts';
import type { Fetched } from './downloads.ts';
import { LockedReleases } from './locked-releases.ts';
import { coolsUntil, Selection, type Candidate } from './selection.ts';
import { reportShortfalls, type PassedOver } from './shortfalls.ts';
import type { Build, Demand, Deprecation, Offer, Remark } from './sources/source.ts';
import type { Task } from './task.ts';

export interface Starting {
  readonly locked: readonly LockedRelease[];
  /** Versions that have an entry or a dropped archive. They count, but are not fetched. */
  readonly written: ReadonlySet<string>;
  /** In lower case: the ids that the source may deliver. Empty means any. */
  readonly ownIds: ReadonlySet<string>;
}

export interface WalkResult {
  readonly releases: LockedRelease[];
  /** Absent if the source has not said. */
  readonly deprecation?: Deprecation;
  readonly passedOver: PassedOver;
  /** Set if the source could not be listed, and so nothing was changed. */
  readonly failure?: Fault;
}

/** Goes through a source's releases from the newest, takes what is wanted, and checks what is locked. */
export class ReleaseWalk {
  readonly #task: Task;
  readonly #subscription: Subscription;
  readonly #start: Starting;
  readonly #ownIds: Set<string>;
  readonly #selection: Selection;
  readonly #releases: LockedReleases;
  readonly #chosen = new Set<string>();
  readonly #seen = new Set<string>();
  readonly #passedOver: PassedOver = new Map();
  #deprecation: Deprecation | undefined;

  constructor(task: Task, subscription: Subscription, start: Starting) {
    const { targets } = task.run.settings;
    this.#task = task;
    this.#subscription = subscription;
    this.#start = start;
    this.#ownIds = new Set(start.ownIds);
    this.#selection = new Selection({
      ...subscription,
      targets,
      isBlocked: (it) => task.isBlocked(it),
    });
    this.#releases = new LockedReleases(task, subscription, start.locked);
    if (start.written.has(subscription.pinned ?? '')) this.#selection.openPin = undefined;
  }

  async run(): Promise<WalkResult> {
    const { run, problems } = this.#task;
    const { locked, written } = this.#start;
    const passedOver = this.#passedOver;
    const failure = await attempt(() => this.#walk());
    if (failure instanceof Fault) return { releases: [...locked], passedOver, failure };

    const isSound = !hasErrors(problems.list);
    const isEmpty = this.#chosen.size === 0;
    if (isSound)
      reportShortfalls(this.#task, this.#subscription, this.#selection, isEmpty, passedOver);
    // A source that lists nothing usable has more likely broken than withdrawn everything.
    if (run.prune && isSound && !isEmpty)
      this.#releases.prune((version) => this.#chosen.has(version) && !written.has(version));
    await this.#releases.recheck((release, archive) => this.#severityOf(release, archive));
    return { releases: this.#releases.list, deprecation: this.#deprecation, passedOver };
  }

  async #walk(): Promise<void> {
    const { run } = this.#task;
    for await (const offer of run.sources.offersOf(this.#subscription.origin, this.#demand())) {
      if ('remark' in offer) this.#tell(offer);
      else await this.#visit(offer);
      if (this.#selection.isComplete && (this.#releases.isChecked || run.prune)) return;
    }
  }

  #demand(): Demand {
    const { keep, pinned } = this.#subscription;
    return {
      keep,
      named: [...this.#selection.openNames, ...(pinned ? [pinned] : [])],
      trust: this.#task.trust,
      wants: (release) =>
        this.#releases.get(release.version) !== undefined ||
        this.#selection.wants({ ...release, builds: [{}] }),
      versionIn: async (builds) => {
        const locked = this.#lockedAt(builds);
        for (const build of locked ? [] : builds.filter((it) => this.#isAllowed(it.platform))) {
          const [archive] = (await fetchBuilds(this.#task, [build])).archives;
          if (archive) return archive.extension.version;
        }
        return locked?.version;
      },
    };
  }

  #tell({ remark, fix }: Remark): void {
    const { problems, notes, id } = this.#task;
    const message = `${id} (${labelOf(this.#subscription.origin)}): ${remark}`;
    if (fix) problems.warning(this.#subscription.at, { code: 'invalid-source', message, fix });
    else notes.push({ kind: 'passed-over', text: remark });
  }

  async #visit(offer: Offer): Promise<void> {
    const isUrl = this.#subscription.origin.kind === 'url';
    const locked = this.#lockedAt(offer.builds) ?? this.#releases.get(offer.version);
    const builds = offer.builds.filter(
      (it) => this.#isAllowed(it.platform) || (lockedBuildOf(locked, it) && !this.#task.run.prune),
    );
    const known = locked && !isUrl ? candidateOf(locked) : { ...offer, builds };
    const isWanted = this.#wants(known);
    if (!isWanted && (!locked || this.#task.run.prune)) return;
    if (!locked && this.#start.written.has(offer.version ?? '')) {
      this.#take(offer);
      return;
    }
    if (builds.length === 0) {
      this.#passOverPlatforms(known.version ?? offer.label, offer.builds);
      return;
    }

    // Where the checksums show that a locked release is unchanged, one release's details are enough.
    const needsDetails = !locked || !this.#deprecation || builds.some((it) => !it.checksum);
    const details = needsDetails ? await firstDetails(builds) : undefined;
    this.#deprecation ??= details?.deprecation;
    const preRelease = details ? details.preRelease : locked?.preRelease;
    if (!locked && !this.#isDue({ ...known, preRelease }, details?.published)) return;

    const fetched = await fetchBuilds(this.#task, builds, locked);
    const picked = pickExtension(this.#task, fetched, this.#ownIds);
    const [first] = picked instanceof Fault ? [] : picked;
    const version = first?.extension.version ?? known.version;
    const name =
      version ?? locked?.version ?? (offer.label ? quote(offer.label) : 'from its source');
    if (picked instanceof Fault)
      this.#task.problems.error(this.#subscription.at, picked.about(`${this.#task.id} ${name}`));
    else if (first && !this.#merge(first, picked, preRelease) && !locked) return;

    for (const failure of fetched.failures) this.#report(failure, { version, name }, isWanted);
    if (!first && isWanted && this.#keepsItsPlace(locked, fetched.failures)) this.#take(known);
    else if (!first) this.#passedOver.set('failure', name);
  }

  /** Whether the release is locked now. */
  #merge(first: Fetched, fetched: readonly Fetched[], isFlagged: boolean | undefined): boolean {
    const { version } = first.extension;
    // Two tags may carry one version. The newer counts, and the other is not "changed bytes".
    if (this.#seen.has(version)) return false;
    const locked = this.#releases.get(version);
    const archives = fetched.filter(
      ({ extension: { platform }, published }) =>
        locked?.archives.some((it) => it.extension.platform === platform) === true ||
        (this.#isAllowed(platform) && !(locked && this.#coolsUntil(published))),
    );
    const preRelease =
      isFlagged === true || fetched.some((it) => it.extension.preRelease) || undefined;
    const builds = [...archives, ...(locked?.archives ?? [])].map((it) => it.extension);
    const candidate = { version, preRelease, builds };
    if (!locked && !this.#isDue(candidate, first.published)) return false;
    if (builds.length === 0) {
      this.#passOverPlatforms(
        version,
        fetched.map((it) => it.extension),
      );
      return false;
    }
    if (!this.#hasOwnId(first, candidate, locked)) return false;

    this.#seen.add(version);
    if (this.#selection.wants(candidate)) this.#take(candidate);
    if (!locked && this.#start.written.has(version)) return false;
    this.#releases.merge(version, preRelease, archives);
    return true;
  }

  /** An archive that calls itself something else could take another publisher's place in every editor. */
  #hasOwnId({ url, extension }: Fetched, candidate: Candidate, locked?: LockedRelease): boolean {
    const { id, version } = extension;
    const task = this.#task;
    if (this.#ownIds.size === 0 || this.#ownIds.has(id.toLowerCase())) return true;
    if (task.isAccepted(version)) return Boolean(this.#ownIds.add(id.toLowerCase()));

    const otherwise =
      this.#subscription.origin.kind === 'url' || locked
        ? 'correct the source'
        : `list ${task.id}@${version} under "block"`;
    task.problems.error(this.#subscription.at, {
      code: 'changed-id',
      message: `${task.id} ${version}: The archive at ${quoteAddress(url)} calls itself ${id}, but this source delivers ${[...this.#ownIds].join(' and ')}. It is not locked.`,
      fix: `Find out why. To trust the new id, run "pegboard refresh --accept ${task.id}@${version}". Otherwise ${otherwise}.`,
    });
    for (const { archives } of this.#start.locked)
      this.#releases.markChecked(archives.find((it) => it.url === url));
    // Below the releases that are taken it counts, or a renamed extension's whole past would be read.
    if (this.#chosen.size > 0) this.#take(candidate);
    return false;
  }

  /** Only a build that is wanted can fail the run, and not one that the source lists but never had for us. */
  #report(failure: Failure, release: { version?: string; name: string }, isWanted: boolean): void {
    const { fault, locked } = failure;
    const { problems, id } = this.#task;
    const { origin, at } = this.#subscription;
    this.#releases.markChecked(locked);
    if (origin.kind === 'url') {
      for (const { archives } of this.#start.locked)
        this.#releases.markChecked(archives.find((it) => it.url === origin.address));
      problems.error(at, fault.about(`${id} from ${quoteAddress(origin.address)}`));
      return;
    }
    const isNeeded = locked
      ? this.#isAllowed(locked.extension.platform)
      : fault.code !== 'dead-link';
    problems.add(
      isWanted && isNeeded ? 'error' : 'warning',
      at,
      describeFailure(this.#task, release, failure),
    );
  }

  /** So that a passing failure does not lock an older release for good, while there is one to use. */
  #keepsItsPlace(locked: LockedRelease | undefined, failures: readonly Failure[]): boolean {
    const mayPass = failures.some(({ fault }) => fault.code === 'source-failed');
    return (
      locked !== undefined || failures.length === 0 || (mayPass && this.#start.locked.length > 0)
    );
  }

  /** For a locked archive that the source no longer lists: an error if it would still be taken. */
  #severityOf(release: LockedRelease, { extension }: LockedArchive): Severity {
    const objection = this.#selection.objectionTo(candidateOf(release));
    const isAmongChosen = [...this.#chosen].some((it) => compareVersions(it, release.version) <= 0);
    const isCurrent = objection === undefined || (objection === 'keep' && isAmongChosen);
    return isCurrent && this.#isAllowed(extension.platform) ? 'error' : 'warning';
  }

  #lockedAt(builds: readonly Build[]): LockedRelease | undefined {
    return this.#start.locked.find(({ archives }) =>
      archives.some(({ url }) => builds.some((build) => build.url === url)),
    );
  }

  #isAllowed(platform: string | undefined): boolean {
    return isAmong(this.#task.run.settings.platforms, platform);
  }

  #passOverPlatforms(name = 'A release', builds: readonly { platform?: string }[]): void {
    const platforms = builds.map(({ platform }) => platform).join(', ');
    if (this.#passedOver.has('platforms')) return;
    this.#passedOver.set('platforms', platforms);
    const text = `${name} is passed over, because it is built only for ${platforms}.`;
    this.#task.notes.push({ kind: 'passed-over', text });
  }

  #wants(candidate: Candidate): boolean {
    const objection = this.#selection.objectionTo(candidate);
    if (objection && !this.#passedOver.has(objection))
      this.#passedOver.set(objection, candidate.version ?? '');
    return objection === undefined;
  }

  #take(candidate: Candidate): void {
    this.#selection.take(candidate);
    this.#chosen.add(candidate.version ?? '');
  }

  /** Whether a new release is wanted and old enough. One that only has to wait is noted. */
  #isDue(candidate: Candidate, published: string | undefined): boolean {
    if (!this.#wants(candidate)) return false;
    const isPinned =
      candidate.version !== undefined && candidate.version === this.#subscription.pinned;
    const until = isPinned ? undefined : this.#coolsUntil(published);
    if (until === undefined) return true;
    const text = `${candidate.version ?? 'A release'} is waiting for its cooldown, until ${toTimestamp(until)}.`;
    this.#task.notes.push({ kind: 'waiting', text });
    return false;
  }

  #coolsUntil(published: string | undefined): number | undefined {
    const { settings, now } = this.#task.run;
    return coolsUntil(published, this.#subscription.cooldown ?? settings.cooldown, now);
  }
}

function candidateOf({ version, preRelease, archives }: LockedRelease): Candidate {
  return { version, preRelease, builds: archives.map((archive) => archive.extension) };
}
