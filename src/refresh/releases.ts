import type { Candidate, SelectionRules } from '../decide/selection.ts';
import { attempt, Fault } from '../model/fault.ts';
import { hasErrors, type Severity } from '../model/problem.ts';
import type { SourceConfig } from '../model/registry.ts';
import type { Lock, LockedArchive, LockedRelease } from '../model/schemas/lock.ts';
import { labelOf } from '../model/source-kinds.ts';
import { compareVersions } from '../model/versions.ts';
import { without } from '../util/collections.ts';
import { quote, quoteAddress } from '../util/text.ts';
import { Admission, type PassedOver } from './admission.ts';
import {
  describeFailure,
  fetchBuilds,
  firstMetadata,
  lockedBuildOf,
  pickExtension,
  type Failure,
} from './builds.ts';
import type { Fetched } from './downloads.ts';
import { LockedReleases } from './locked-releases.ts';
import { OwnIds } from './own-ids.ts';
import { reportRefusals, reportShortfalls } from './shortfalls.ts';
import type {
  Offer,
  OfferedBuild,
  ReleaseQuery,
  Remark,
  SourceDeprecation,
} from './sources/source.ts';
import type { Task } from './task.ts';

export interface WalkInput {
  /** The plug-in's lock, with the images that its source.yaml names up to date. */
  readonly lock: Lock;
  readonly blockOn: SelectionRules['blockOn'];
  /** The locked releases that are not blocked. */
  readonly locked: readonly LockedRelease[];
  /** Versions that have an entry or a dropped archive. They count towards `keep`, but are not fetched. */
  readonly written: ReadonlySet<string>;
  /** The extension ids that the source may deliver, in lower case. Empty means any. */
  readonly ownIds: ReadonlySet<string>;
}

export interface WalkResult {
  readonly releases: LockedRelease[];
  /** Absent if the source has not said. */
  readonly deprecation?: SourceDeprecation;
  readonly passedOver: PassedOver;
  /** The blocked versions that the source lists, newest first. */
  readonly blocked: readonly string[];
  /** Set if the source could not be listed, and so nothing was changed. */
  readonly failure?: Fault;
}

/** Goes through a source's releases from the newest, takes what is wanted, and checks what is locked. */
export class ReleaseWalk {
  readonly #task: Task;
  readonly #sourceConfig: SourceConfig;
  readonly #start: WalkInput;
  readonly #ownIds: OwnIds;
  readonly #admission: Admission;
  readonly #releases: LockedReleases;
  readonly #seen = new Set<string>();
  readonly #offers: Offer[] = [];
  #deprecation: SourceDeprecation | undefined;

  constructor(task: Task, sourceConfig: SourceConfig, start: WalkInput) {
    this.#task = task;
    this.#sourceConfig = sourceConfig;
    this.#start = start;
    this.#ownIds = new OwnIds(task, sourceConfig, start.ownIds);
    this.#admission = new Admission(task, sourceConfig, start.lock, start.blockOn);
    this.#releases = new LockedReleases(task, sourceConfig, start.locked);
    if (start.written.has(sourceConfig.pinned ?? '')) this.#admission.selection.openPin = undefined;
  }

  async run(): Promise<WalkResult> {
    const { run, problems } = this.#task;
    const { locked, written } = this.#start;
    const { passedOver, blocked, chosen } = this.#admission;
    const failure = await attempt(() => this.#walk());
    if (failure instanceof Fault) return { releases: [...locked], passedOver, blocked, failure };

    const hasNoErrors = !hasErrors(problems.list);
    reportRefusals(this.#task, this.#sourceConfig, this.#admission);
    // Blocking all that is locked is the curator's decision, and no fault of the source.
    const isAllBlocked = chosen.size === 0 && this.#start.lock.releases.length > locked.length;
    if (hasNoErrors && !isAllBlocked)
      reportShortfalls(this.#task, this.#sourceConfig, this.#admission);
    // A source that lists nothing usable has more likely broken than withdrawn everything.
    const kept =
      run.prune && hasNoErrors && chosen.size > 0
        ? new Set(without([...chosen], [...written]))
        : undefined;
    const skipped = run.findsNewest ? await this.#admission.newestSkipped(this.#offers) : undefined;
    this.#task.walk = { chosen: kept, skipped };
    if (!run.findsNewest)
      await this.#releases.recheck(
        (release, archive) => this.#severityOf(release, archive),
        (version, platform) =>
          !kept || (kept.has(version) && this.#admission.allowsPlatform(platform)),
      );
    return { releases: this.#releases.list, deprecation: this.#deprecation, passedOver, blocked };
  }

  async #walk(): Promise<void> {
    const { run } = this.#task;
    for await (const offer of run.sources.offersOf(this.#sourceConfig.origin, this.#query())) {
      if ('remark' in offer) this.#tell(offer);
      else await this.#visit(offer);
      if (this.#admission.selection.isComplete && (this.#releases.isChecked || run.prune)) return;
    }
  }

  #query(): ReleaseQuery {
    const { keep, pinned } = this.#sourceConfig;
    return {
      keep,
      named: [...this.#admission.selection.openNames, ...(pinned ? [pinned] : [])],
      trust: this.#task.trust,
      wants: (release) =>
        this.#releases.get(release.version) !== undefined ||
        this.#admission.selection.wants({ ...release, builds: [{}] }),
      versionIn: async (builds) => {
        const locked = this.#lockedAt(builds, this.#start.lock.releases);
        for (const build of locked
          ? []
          : builds.filter((it) => this.#admission.allowsPlatform(it.platform))) {
          const [archive] = (await fetchBuilds(this.#task, [build])).archives;
          if (archive) return archive.extension.version;
        }
        return locked?.version;
      },
    };
  }

  #tell({ remark, fix }: Remark): void {
    const { problems, notes, id } = this.#task;
    const message = `${id} (${labelOf(this.#sourceConfig.origin)}): ${remark}`;
    if (fix) problems.warning(this.#sourceConfig.at, { code: 'invalid-source', message, fix });
    else notes.push({ kind: 'passed-over', text: remark });
  }

  async #visit(offer: Offer): Promise<void> {
    this.#offers.push(offer);
    const isUrl = this.#sourceConfig.origin.kind === 'url';
    const locked = this.#lockedAt(offer.builds) ?? this.#releases.get(offer.version);
    const builds = offer.builds.filter(
      (it) =>
        this.#admission.allowsPlatform(it.platform) ||
        (lockedBuildOf(locked, it) && !this.#task.run.prune),
    );
    const blocked = isUrl ? undefined : this.#blockedFor(offer);
    const inLock = locked ?? blocked;
    const known = inLock && !isUrl ? candidateOf(inLock) : { ...offer, builds };
    const isWanted = this.#admission.wants(known);
    if (blocked) {
      if (isWanted) this.#admission.take(known);
      return;
    }
    if (!isWanted && (!locked || this.#task.run.prune)) return;
    if (!locked && this.#start.written.has(offer.version ?? '')) {
      this.#admission.take(offer);
      return;
    }
    if (builds.length === 0) {
      this.#admission.passOverPlatforms(known.version ?? offer.label, offer.builds);
      return;
    }

    const isNew = !locked && offer.version !== undefined;
    if (isNew && this.#admission.refusesUnread(offer.version)) return;

    // Locked builds with checksums need no metadata, except once, to learn whether the extension is deprecated.
    const needsMetadata = !locked || !this.#deprecation || builds.some((it) => !it.checksum);
    const metadata = needsMetadata ? await firstMetadata(builds) : undefined;
    this.#deprecation ??= metadata?.deprecation;
    const preRelease = metadata ? metadata.preRelease : locked?.preRelease;
    if (
      !locked &&
      !this.#admission.isDue({ ...known, preRelease }, metadata?.published, offer.label)
    )
      return;
    if (isNew && (await this.#admission.refusesByOneBuild(offer.version, builds))) return;

    const fetched = await fetchBuilds(this.#task, builds, locked);
    const picked = pickExtension(this.#task, fetched, this.#ownIds.ids);
    const [first] = picked instanceof Fault ? [] : picked;
    const version = first?.extension.version ?? known.version;
    const name =
      version ?? locked?.version ?? (offer.label ? quote(offer.label) : 'from its source');
    if (picked instanceof Fault)
      this.#task.problems.error(this.#sourceConfig.at, picked.about(`${this.#task.id} ${name}`));
    else if (first && !this.#merge(first, picked, preRelease) && !locked) return;

    // An archive that an advisory names is often deleted at its source.
    const isNeeded = isWanted && !(version !== undefined && this.#start.blockOn(version));
    for (const failure of fetched.failures) this.#report(failure, { version, name }, isNeeded);
    if (!first && isWanted && this.#keepsItsPlace(locked, fetched.failures))
      this.#admission.take(known);
    else if (!first) this.#admission.passedOver.set('failure', name);
  }

  /** Locks the fetched builds if the release passes every check, and tells whether it did. */
  #merge(first: Fetched, fetched: readonly Fetched[], isFlagged: boolean | undefined): boolean {
    const { version } = first.extension;
    // Two tags may carry one version. The newer counts, and the other is not "changed bytes".
    if (this.#seen.has(version)) return false;
    const locked = this.#releases.get(version);
    const archives = fetched.filter(
      ({ extension: { platform }, published }) =>
        locked?.archives.some((it) => it.extension.platform === platform) === true ||
        (this.#admission.allowsPlatform(platform) &&
          !(locked && this.#admission.coolsUntil(published))),
    );
    const preRelease =
      isFlagged === true || fetched.some((it) => it.extension.preRelease) || undefined;
    const builds = [...archives, ...(locked?.archives ?? [])].map((it) => it.extension);
    const candidate = { version, preRelease, builds };
    if (!locked && !this.#admission.isDue(candidate, first.published)) return false;
    if (builds.length === 0) {
      this.#admission.passOverPlatforms(
        version,
        fetched.map((it) => it.extension),
      );
      return false;
    }
    if (!this.#hasOwnId(first, candidate, locked)) return false;

    this.#seen.add(version);
    const isWritten = !locked && this.#start.written.has(version);
    const newRelease = { version, preRelease, deprecation: this.#deprecation };
    const allowed = isWritten ? archives : this.#admission.allowedOf(newRelease, archives, locked);
    if (!locked && allowed.length === 0) return false;
    if (this.#admission.selection.wants(candidate)) this.#admission.take(candidate);
    if (isWritten) return false;
    this.#releases.merge(version, preRelease, allowed);
    return true;
  }

  #hasOwnId(first: Fetched, candidate: Candidate, locked?: LockedRelease): boolean {
    if (this.#ownIds.admit(first, locked !== undefined)) return true;
    this.#markCheckedAt(first.url);
    // An older release with another id counts towards `keep`, or a renamed extension's whole past would be downloaded.
    if (this.#admission.chosen.size > 0) this.#admission.take(candidate);
    return false;
  }

  #markCheckedAt(url: string): void {
    for (const { archives } of this.#start.locked)
      this.#releases.markChecked(archives.find((it) => it.url === url));
  }

  /** Reports a failed build: an error if it is wanted, but only a warning for a dead link that was never locked. */
  #report(failure: Failure, release: { version?: string; name: string }, isWanted: boolean): void {
    const { fault, locked } = failure;
    const { problems, id } = this.#task;
    const { origin, at } = this.#sourceConfig;
    this.#releases.markChecked(locked);
    if (origin.kind === 'url') {
      this.#markCheckedAt(origin.address);
      problems.error(at, fault.about(`${id} from ${quoteAddress(origin.address)}`));
      return;
    }
    const isNeeded = locked
      ? this.#admission.allowsPlatform(locked.extension.platform)
      : fault.code !== 'dead-link';
    problems.add(
      isWanted && isNeeded ? 'error' : 'warning',
      at,
      describeFailure(this.#task, release, failure),
    );
  }

  /** Whether a failed release still counts towards `keep`, so that a transient failure does not lock an older one. */
  #keepsItsPlace(locked: LockedRelease | undefined, failures: readonly Failure[]): boolean {
    const isTransient = failures.some(({ fault }) => fault.code === 'source-failed');
    return (
      locked !== undefined ||
      failures.length === 0 ||
      (isTransient && this.#start.locked.length > 0)
    );
  }

  /** How grave it is to lose a locked archive that is no longer listed: an error if it would still be taken. */
  #severityOf(release: LockedRelease, { extension }: LockedArchive): Severity {
    const objection = this.#admission.selection.objectionTo(candidateOf(release));
    const isAmongChosen = [...this.#admission.chosen].some(
      (it) => compareVersions(it, release.version) <= 0,
    );
    const isCurrent = objection === undefined || (objection === 'keep' && isAmongChosen);
    return isCurrent && this.#admission.allowsPlatform(extension.platform) ? 'error' : 'warning';
  }

  /** The locked, blocked release that an offer stands for. Such a release is kept, and not fetched again. */
  #blockedFor({ version, builds }: Offer): LockedRelease | undefined {
    const blocked = without(this.#start.lock.releases, this.#start.locked);
    return this.#lockedAt(builds, blocked) ?? blocked.find((it) => it.version === version);
  }

  #lockedAt(
    builds: readonly OfferedBuild[],
    releases = this.#start.locked,
  ): LockedRelease | undefined {
    return releases.find(({ archives }) =>
      archives.some(({ url }) => builds.some((build) => build.url === url)),
    );
  }
}

function candidateOf({ version, preRelease, archives }: LockedRelease): Candidate {
  return { version, preRelease, builds: archives.map((archive) => archive.extension) };
}
