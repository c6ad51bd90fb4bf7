import valid from 'semver/functions/valid.js';
import { engineAccepts } from '../model/engines.ts';
import { buildFor } from '../model/platforms.ts';
import type { Targets } from '../model/refresh-settings.ts';
import type { SourceConfig } from '../model/registry.ts';
import { isAllowedBy } from '../model/requests.ts';
import { isPreReleaseAtSource } from '../model/versions.ts';
import { unlessFuture } from '../util/dates.ts';
import { sameIgnoringCase } from '../util/text.ts';
import type { BlockCause } from './blocks.ts';

/** What is known of a release so far. Whatever is not yet known counts in its favour. */
export interface Candidate {
  readonly version?: string;
  readonly preRelease?: boolean;
  readonly builds: readonly { readonly platform?: string; readonly engine?: string }[];
}

export interface Target {
  readonly editor?: string;
  readonly platform?: string;
}

export type SelectionRules = Pick<SourceConfig, 'versions' | 'keep' | 'preReleases' | 'pinned'> & {
  readonly targets: Targets;
  readonly blockOn: (version: string) => BlockCause | undefined;
};

/** Why a release is not taken. */
export type Objection = 'blocked' | 'advisory' | 'versions' | 'preReleases' | 'keep';

/** Chooses which of a source's releases to lock. It must be given them newest first. */
export class Selection {
  /** The editors and platforms that no release taken so far runs on. */
  openTargets: readonly Target[];
  /** The pinned version, until it is taken. */
  openPin: string | undefined;
  /** The versions that `versions` names one by one, until they are taken. */
  readonly openNames: Set<string>;
  readonly #rules: SelectionRules;
  #stable = 0;
  #preReleases = 0;
  #advised = 0;

  constructor(rules: SelectionRules) {
    const { editors, platforms } = rules.targets;
    const orAny = (values: readonly string[]) => (values.length > 0 ? values : [undefined]);
    this.#rules = rules;
    const names = rules.versions?.split('||').map((it) => it.trim()) ?? [];
    this.openNames = new Set(names.filter((it) => valid(it) === it && !rules.blockOn(it)));
    this.openPin = rules.pinned && !rules.blockOn(rules.pinned) ? rules.pinned : undefined;
    this.openTargets = orAny(editors)
      .flatMap((editor) => orAny(platforms).map((platform) => ({ editor, platform })))
      .filter(({ editor, platform }) => (editor ?? platform) !== undefined);
  }

  get isComplete(): boolean {
    const isOpen = this.openTargets.length > 0 || this.openNames.size > 0 || this.openPin;
    return this.#stable >= this.#rules.keep && !isOpen;
  }

  wants(candidate: Candidate): boolean {
    return this.objectionTo(candidate) === undefined;
  }

  objectionTo(candidate: Candidate): Objection | undefined {
    const { version } = candidate;
    const { keep, versions, preReleases, blockOn } = this.#rules;
    const cause = version === undefined ? undefined : blockOn(version);
    // Up to `keep` releases that an advisory names are locked, so that ignoring a false hit needs no refresh.
    if (cause && (cause.reason === 'blocked' || this.#advised >= keep || this.#stable >= keep))
      return cause.reason;
    if (this.openPin && sameIgnoringCase(version ?? this.openPin, this.openPin)) return undefined;
    if (version !== undefined && !isAllowedBy(versions, version)) return 'versions';
    if (version === undefined ? this.openNames.size > 0 : this.openNames.has(version))
      return undefined;
    const hasRoom = this.#stable < keep;
    if (!isPreRelease(candidate))
      return hasRoom || this.openTargets.some((it) => runsOn(candidate, it)) ? undefined : 'keep';
    if (!preReleases) return 'preReleases';
    return hasRoom && this.#preReleases < keep ? undefined : 'keep';
  }

  take(candidate: Candidate): void {
    if (candidate.version !== undefined && this.#rules.blockOn(candidate.version)) {
      this.#advised++;
      return;
    }
    if (sameIgnoringCase(candidate.version ?? '', this.openPin ?? '')) this.openPin = undefined;
    this.openNames.delete(candidate.version ?? '');
    if (!isAllowedBy(this.#rules.versions, candidate.version ?? '')) return;
    if (isPreRelease(candidate)) this.#preReleases++;
    else {
      this.#stable++;
      this.openTargets = this.openTargets.filter((target) => !runsOn(candidate, target));
    }
  }
}

function isPreRelease({ version, preRelease }: Candidate): boolean {
  return isPreReleaseAtSource(version ?? '', preRelease);
}

/** The time at which a release's cooldown ends. Undefined if it has ended, or if the release has no date. */
export function coolsUntil(
  published: string | undefined,
  cooldown: number,
  now: number,
): number | undefined {
  const until = Date.parse(unlessFuture(published, now) ?? '') + cooldown;
  return cooldown > 0 && until > now ? until : undefined;
}

export function runsOn({ builds }: Candidate, { editor, platform }: Target): boolean {
  const usable = platform ? [buildFor(platform, builds, (build) => build.platform)] : builds;
  return usable.some(
    (build) => build && (!editor || !build.engine || engineAccepts(build.engine, editor)),
  );
}
