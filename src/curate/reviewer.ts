import { statSync } from 'node:fs';
import type { Store } from '../cache/store.ts';
import { decide, needsApproval } from '../decide/decide.ts';
import { reviewStatusFinder, type ReviewStatus } from '../decide/review.ts';
import { Verdicts } from '../decide/verdicts.ts';
import { compare, nearestBuild, traitsOf } from '../inspect/compare.ts';
import { describeRelease, type Examined } from '../inspect/describe.ts';
import { readArchiveFacts } from '../load/local-archives.ts';
import type { Archive, ArchiveFacts } from '../model/archives.ts';
import { attempt, Fault } from '../model/fault.ts';
import { pluginId, releaseId, splitExtensionId } from '../model/ids.ts';
import { Problems, UsageError, wholeFile } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import type { ReleaseReview } from '../model/review.ts';
import { quote, quoteAddress } from '../util/text.ts';
import { findReleases } from './find-release.ts';

export function namesFile(text = ''): boolean {
  if (statSync(text, { throwIfNoEntry: false })?.isFile()) return true;
  if (/\.(vsix|theia)$/i.test(text)) throw new UsageError(`There is no file ${quote(text)}.`);
  return false;
}

/** Reads one release and its baseline, each from a registry or from a file. */
export class Reviewer {
  readonly #store: Store;
  readonly #registry: Registry | undefined;
  readonly #problems: Problems;
  readonly #read = new Map<string, Examined>();

  constructor(store: Store, registry: Registry | undefined, problems: Problems) {
    this.#store = store;
    this.#registry = registry;
    this.#problems = problems;
  }

  async review(target: string, since: string | undefined): Promise<ReleaseReview | undefined> {
    const subject = namesFile(target) ? await this.#fromFile(target) : this.#fromRegistry(target);
    if (!subject) return undefined;
    const { id, version, archives, status, verdicts, others } = subject;
    const chosen =
      since === undefined
        ? undefined
        : namesFile(since)
          ? await this.#fromFile(since)
          : this.#fromRegistry(`${id}@${since}`);
    if (since !== undefined && !chosen) return undefined;

    const builds: Examined[] = [];
    for (const archive of archives) {
      const own = await this.#examine(archive);
      if (!own) continue;
      const recorded = chosen ? undefined : verdicts?.of(own.facts.sha256)?.comparison;
      const baseline = recorded
        ? others.find(({ facts }) => facts?.sha256 === recorded.baseline?.sha256)
        : baselineAmong(chosen?.archives ?? others, own.facts, chosen !== undefined);
      const before = baseline && (await this.#examine(baseline));
      builds.push({
        ...own,
        baseline: before?.details,
        comparison: recorded ?? (before && compare(traitsOf(own.facts), traitsOf(before.facts))),
      });
    }
    const { reasons = [], approvals = [] } = status ?? {};
    return describeRelease({ id, version, reasons, approvals }, builds);
  }

  async #fromFile(path: string): Promise<Subject | undefined> {
    const facts = await attempt(() => readArchiveFacts(path));
    if (facts instanceof Fault) {
      this.#problems.error(wholeFile('.'), facts.about(quoteAddress(path)));
      return undefined;
    }
    const { id, version } = facts.extension;
    const archives = [{ url: path, facts, file: { source: path, path } }];
    return { id: pluginId(splitExtensionId(id)), version, archives, others: [] };
  }

  /** The release that `ID@VERSION` names. For a bare id: the newest release that waits, or else the newest. */
  #fromRegistry(text: string): Subject | undefined {
    const registry = this.#registry;
    if (!registry) return undefined;
    const named = findReleases(registry, text);
    const all = findReleases(registry, pluginId(named[0]));
    const { releases, verdicts } = decide(registry);
    const waiting = new Set(releases.filter(needsApproval).map((it) => releaseId(it.release)));
    const waits = (it: Release) => waiting.has(releaseId(it));
    const release = named.find(waits) ?? named[0];
    const status = reviewStatusFinder(registry, verdicts)(release);
    return {
      id: pluginId(release),
      version: release.version,
      archives: release.archives,
      // A release that is blocked waits for nothing.
      status: waits(release) ? status : { ...status, reasons: [] },
      verdicts,
      others: all.filter((it) => it !== release).flatMap((it) => it.archives),
    };
  }

  /** Inspects an archive's bytes. If they cannot be fetched, the facts in the lock are still shown. */
  async #examine({ url, facts, file }: Archive): Promise<Examined | undefined> {
    if (!facts) {
      const fix = 'Run "pegboard refresh", which locks it or says why it cannot.';
      this.#problems.error(wholeFile('.'), {
        code: 'not-locked',
        message: `${quoteAddress(url)} has not been read.`,
        fix,
      });
      return undefined;
    }
    const known = this.#read.get(facts.sha256);
    if (known) return known;
    const { inspect } = await import('../inspect/inspect.ts');
    const found = await attempt(async () =>
      inspect(await this.#store.archive({ ...facts, url, localPath: file?.source })),
    );
    if (found instanceof Fault) {
      const { id, version } = facts.extension;
      const finding = found.about(`The files of ${id} ${version} cannot be read`);
      this.#problems.add(facts.inspection ? 'warning' : 'error', wholeFile('.'), finding);
    }
    const examined =
      found instanceof Fault
        ? { facts }
        : { facts: { ...facts, inspection: found.inspection }, details: found.details };
    this.#read.set(facts.sha256, examined);
    return examined;
  }
}

interface Subject {
  readonly id: string;
  readonly version: string;
  readonly archives: readonly Archive[];
  readonly status?: ReviewStatus;
  readonly verdicts?: Verdicts;
  /** The archives of the plug-in's other releases. */
  readonly others: readonly Archive[];
}

/** The nearest lower build of the same extension. A baseline from `--since` may be higher, or have another id. */
function baselineAmong(
  archives: readonly Archive[],
  facts: ArchiveFacts,
  isAskedFor: boolean,
): Archive | undefined {
  const all = archives.flatMap((it) => (it.facts ? traitsOf(it.facts) : []));
  const nearest = (side: -1 | 0 | 1) => nearestBuild(traitsOf(facts), all, side);
  const found = nearest(-1) ?? (isAskedFor ? (nearest(0) ?? nearest(1) ?? all[0]) : undefined);
  return found && archives.find((it) => it.facts?.sha256 === found.sha256);
}
