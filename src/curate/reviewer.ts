import { statSync } from 'node:fs';
import picomatch from 'picomatch';
import type { Store } from '../cache/store.ts';
import { decide, needsApproval } from '../decide/decide.ts';
import { examine, reviewStatusFinder, type ReviewStatus } from '../decide/review.ts';
import { Verdicts } from '../decide/verdicts.ts';
import type { DiffedArchive } from '../inspect/diff/archive-diff.ts';
import { compare, isFirstImport, nearestBuild, traitsOf } from '../inspect/compare.ts';
import { describeRelease, type Examined } from '../inspect/report/describe.ts';
import { readArchiveFacts } from '../load/local-archives.ts';
import type { Archive, ArchiveFacts } from '../model/archives.ts';
import { attempt, Fault } from '../model/fault.ts';
import { pluginId, releaseId, splitExtensionId } from '../model/ids.ts';
import { Problems, UsageError, wholeFile } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import type { ArchiveDiff, ReleaseReview, ReviewChoices } from '../model/review.ts';
import { INSPECTION_RULES } from '../model/schemas/inspection.ts';
import { getOrInsert } from '../util/collections.ts';
import { quote, quoteAddress } from '../util/text.ts';
import { findReleases } from './find-release.ts';

interface Reviewed {
  readonly release?: ReleaseReview;
  readonly diffs?: readonly ArchiveDiff[];
}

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
  readonly #read = new Map<string, Promise<Examined>>();

  constructor(store: Store, registry: Registry | undefined, problems: Problems) {
    this.#store = store;
    this.#registry = registry;
    this.#problems = problems;
  }

  async review(target: string, { since, diff, files }: ReviewChoices): Promise<Reviewed> {
    const subject = namesFile(target) ? await this.#fromFile(target) : this.#fromRegistry(target);
    if (!subject) return {};
    const { id, version, archives, status, verdicts, others } = subject;
    const chosen =
      since === undefined
        ? undefined
        : namesFile(since)
          ? await this.#fromFile(since)
          : this.#fromRegistry(`${id}@${since}`);
    if (since !== undefined && !chosen) return {};

    const pairs = archives.map((archive) => {
      const known = chosen || !archive.facts ? undefined : examine(archive.facts, verdicts);
      const recorded = isFirstImport(known?.comparison) ? undefined : known?.comparison;
      const baseline = recorded
        ? others.find(({ facts }) => facts?.sha256 === recorded.baseline?.sha256)
        : archive.facts &&
          baselineAmong(chosen?.archives ?? others, archive.facts, chosen !== undefined);
      return { archive, baseline, known: { ...known, comparison: recorded } };
    });
    const builds: Examined[] = [];
    for (const { archive, baseline, known } of pairs) {
      const [own, before] = await Promise.all([
        this.#examine(archive),
        baseline && this.#examine(baseline),
      ]);
      if (!own) continue;
      const comparison =
        known.comparison ?? (before && compare(traitsOf(own.facts), traitsOf(before.facts)));
      builds.push({ ...known, ...own, baseline: before?.details, comparison });
    }
    const { reasons = [], approvals = [] } = status ?? {};
    const release = describeRelease({ id, version, reasons, approvals }, builds);
    if (!diff) return { release };
    const diffs: ArchiveDiff[] = [];
    for (const { archive, baseline } of pairs)
      diffs.push(...(await this.#diff(archive, baseline, files)));
    return { release, diffs };
  }

  /** The diff of one build. Nothing if it cannot be made, which is reported. */
  async #diff(
    archive: Archive,
    baseline: Archive | undefined,
    files: readonly string[] = [],
  ): Promise<ArchiveDiff[]> {
    if (!archive.facts) return [];
    const { id, version, platform } = archive.facts.extension;
    const [is, was] = await Promise.all([archive, baseline].map((it) => this.#withBytes(it)));
    if (!is || !was || !baseline?.facts) {
      this.#problems.error(wholeFile('.'), {
        code: 'missing-file',
        message: `There is no diff of ${id} ${version}, because ${is ? 'no archive of an earlier release is at hand' : 'its archive cannot be read'}.`,
        fix: 'Give both as files: pegboard review NEW.vsix --since OLD.vsix --diff',
      });
      return [];
    }
    const { diffArchives } = await import('../inspect/diff/archive-diff.ts');
    const isChosen = files.length > 0 ? picomatch([...files], { dot: true }) : undefined;
    return [
      {
        platform,
        since: baseline.facts.extension.version,
        ...(await diffArchives(is, was, isChosen)),
      },
    ];
  }

  async #withBytes(archive: Archive | undefined): Promise<DiffedArchive | undefined> {
    const details = archive && (await this.#examine(archive))?.details;
    if (!details || !archive.facts) return undefined;
    const wanted = { ...archive.facts, url: archive.url, localPath: archive.file?.source };
    const path = await attempt(() => this.#store.archive(wanted));
    return path instanceof Fault ? undefined : { path, details };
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
    return getOrInsert(this.#read, facts.sha256, async () => {
      const wanted = { ...facts, url, localPath: file?.source };
      const { inspection } = facts;
      const found = await attempt(async () =>
        inspection?.rules === INSPECTION_RULES
          ? { inspection, details: await this.#store.details(wanted) }
          : this.#store.inspect(wanted),
      );
      if (!(found instanceof Fault))
        return { facts: { ...facts, inspection: found.inspection }, details: found.details };
      const { id, version } = facts.extension;
      const finding = found.about(`The files of ${id} ${version} cannot be read`);
      this.#problems.add(inspection ? 'warning' : 'error', wholeFile('.'), finding);
      return { facts };
    });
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
