import { anyCovers } from '../model/blocks.ts';
import type { Withheld, Withholding } from '../model/catalog.ts';
import { attempt, Fault } from '../model/fault.ts';
import { pluginKey } from '../model/ids.ts';
import { isAmong } from '../model/platforms.ts';
import type { SourceConfig } from '../model/registry.ts';
import type { Lock } from '../model/schemas/lock.ts';
import { compareVersions, isPreReleaseAtSource } from '../model/versions.ts';
import { isAdvisedAgainst } from '../resolve/advisories.ts';
import { holdOn } from '../resolve/latest.ts';
import { quote } from '../util/text.ts';
import { fetchBuilds } from './builds.ts';
import { Refusals } from './refusals.ts';
import { coolsUntil } from '../decide/selection.ts';
import { ANY_RELEASE, type OfferedBuild, type FileMetadata, type Offer } from './sources/source.ts';
import type { Task } from './task.ts';

/** Why a release is not offered here. `new` means that the next refresh takes it. */
export type Lag = 'new' | Withholding | 'cooldown' | 'policy';

export interface Newer {
  readonly version: string;
  readonly reason: Lag;
}

/** What the registry offers of a plug-in, and the pin that is in force. */
export interface Standing {
  readonly highest?: string;
  readonly pinned?: string;
  readonly withheld?: readonly Withheld[];
}

/** Finds the releases of one source above those that the registry offers. */
export class NewerReleases {
  readonly #task: Task;
  readonly #sourceConfig: SourceConfig;
  readonly #standing: Standing;
  readonly #lock: Lock | undefined;
  readonly #refusals: Refusals;

  constructor(task: Task, sourceConfig: SourceConfig, standing: Standing) {
    const { registry } = task.run;
    this.#task = task;
    this.#sourceConfig = sourceConfig;
    this.#standing = standing;
    this.#lock = registry.locks.get(pluginKey(sourceConfig));
    this.#refusals = new Refusals(registry, sourceConfig, this.#lock);
  }

  /** The newest of all, and the newest that a refresh would take. */
  async find(): Promise<{ newest?: Newer; wanted?: string }> {
    const { highest } = this.#standing;
    const isNewer = (version?: string) =>
      !version || !highest || compareVersions(version, highest) > 0;
    const query = {
      ...ANY_RELEASE,
      trust: this.#task.trust,
      wants: ({ version }: Pick<Offer, 'version'>) => isNewer(version),
    };
    let newest: Newer | undefined;
    for await (const offer of this.#task.run.sources.offersOf(this.#sourceConfig.origin, query)) {
      if ('remark' in offer) continue;
      const version = this.#versionOf(offer);
      if (version === undefined) {
        const message = `Only a download would tell the version ${offer.label ? `of ${quote(offer.label)}` : 'at its address'}.`;
        throw new Fault({
          code: 'invalid-source',
          message,
          fix: `To find out, run "pegboard refresh --dry-run --only ${this.#task.id}".`,
        });
      }
      if (!isNewer(version)) break;
      const reason = await this.#reasonFor(version, offer, newest === undefined);
      newest ??= reason && { version, reason };
      if (reason === 'new') return { newest, wanted: version };
      if (this.#refusals.isExhausted) break;
    }
    return { newest };
  }

  /** By the lock, else by the list, else by the numbers in its tag. */
  #versionOf({ version, label, builds }: Offer): string | undefined {
    // An address may give another version at any time.
    if (this.#sourceConfig.origin.kind === 'url') return undefined;
    const locked = this.#lock?.releases.find(({ archives }) =>
      archives.some(({ url }) => builds.some((build) => build.url === url)),
    );
    return (
      locked?.version ??
      version ??
      /\d+(\.\d+)+(-(alpha|beta|rc|next|pre)[.\d]*)?/i.exec(label ?? '')?.[0]
    );
  }

  /** Nothing for a release that the source.yaml does not ask for, such as a pre-release. */
  async #reasonFor(version: string, offer: Offer, isNewest: boolean): Promise<Lag | undefined> {
    const { settings, registry, now } = this.#task.run;
    const { versions, preReleases, cooldown = settings.cooldown } = this.#sourceConfig;
    const isUnasked = (isFlagged?: boolean) =>
      !preReleases &&
      version !== this.#sourceConfig.pinned &&
      isPreReleaseAtSource(version, isFlagged);
    const builds = offer.builds.filter(({ platform }) => isAmong(settings.platforms, platform));
    const isBlocked = anyCovers(registry.blocks, this.#sourceConfig, version);
    const isAdvised = isAdvisedAgainst(registry, this.#sourceConfig, version);
    const known = this.#standing.withheld?.find((it) => it.version === version && !it.platforms);
    const decided =
      (isBlocked ? 'blocked' : isAdvised ? 'advisory' : known?.reason) ??
      holdOn(version, this.#standing.pinned, versions);
    if (isUnasked(offer.preRelease) || (decided && !isNewest)) return undefined;

    const details = await detailsOf(builds);
    if (!details || isUnasked(details.preRelease)) return undefined;
    if (decided) return decided;
    // Only a block of what it ships, or of all that needs it, withholds a locked release otherwise.
    if (this.#lock?.releases.some((it) => it.version === version)) return 'blocked';
    if (this.#refusals.refuses({ version })) return 'policy';
    if (version !== this.#sourceConfig.pinned && coolsUntil(details.published, cooldown, now))
      return 'cooldown';
    return (await this.#isRefusedByArchive(version, details, builds)) ? 'policy' : 'new';
  }

  async #isRefusedByArchive(
    version: string,
    { preRelease, deprecation }: FileMetadata,
    builds: readonly OfferedBuild[],
  ) {
    const { policy } = this.#task.run.registry;
    if (!policy?.rules.some(({ needsArchive }) => needsArchive)) return false;
    if (anyCovers(policy.except, this.#sourceConfig, version)) return false;
    const { archives, failures } = await fetchBuilds(this.#task, builds);
    if (archives.length === 0 && failures[0]) throw failures[0].fault;
    return this.#refusals.refuses({
      version,
      preRelease,
      deprecation,
      archives: archives.map((it) => this.#task.dated(it)),
    });
  }
}

/** Nothing for a release that is listed but not there. A source that fails must not look up to date. */
async function detailsOf(builds: readonly OfferedBuild[]): Promise<FileMetadata | undefined> {
  for (const build of builds) {
    const details = await attempt(() => build.details());
    if (details instanceof Fault && details.code !== 'dead-link') throw details;
    if (!(details instanceof Fault) && !details.absence) return details;
  }
  return undefined;
}
