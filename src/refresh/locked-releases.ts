import { attempt, Fault } from '../model/fault.ts';
import type { Severity } from '../model/problem.ts';
import type { SourceConfig } from '../model/registry.ts';
import type { LockedArchive, LockedRelease } from '../model/schemas/lock.ts';
import { quoteAddress, sameIgnoringCase } from '../util/text.ts';
import { describeFailure } from './builds.ts';
import type { Fetched } from './downloads.ts';
import { compareArchives, type Task } from './task.ts';

/** One source's releases for the next lock. A locked archive is replaced only with `--accept`. */
export class LockedReleases {
  readonly #task: Task;
  readonly #sourceConfig: SourceConfig;
  readonly #releases: Map<string, LockedRelease>;
  /** The locked archives that the source has not answered for yet, with their versions. */
  readonly #unchecked: Map<LockedArchive, string>;

  constructor(task: Task, sourceConfig: SourceConfig, locked: readonly LockedRelease[]) {
    this.#task = task;
    this.#sourceConfig = sourceConfig;
    this.#releases = new Map(locked.map((release) => [release.version, release]));
    this.#unchecked = new Map(
      locked.flatMap(({ archives, version }) => archives.map((it) => [it, version] as const)),
    );
  }

  get list(): LockedRelease[] {
    return [...this.#releases.values()];
  }

  get isChecked(): boolean {
    return this.#unchecked.size === 0;
  }

  get(version: string | undefined): LockedRelease | undefined {
    return this.#releases.get(version ?? '');
  }

  /** Spares an archive the `recheck`, because it has been compared or its failure reported. */
  markChecked(archive: LockedArchive | undefined): void {
    if (archive) this.#unchecked.delete(archive);
  }

  /** Adds a release or further builds of it. Builds that are already locked are compared with the fetched ones. */
  merge(version: string, preRelease: true | undefined, fetched: readonly Fetched[]): void {
    const archives = new Map(this.get(version)?.archives.map((it) => [it.extension.platform, it]));
    for (const archive of fetched) {
      const { platform } = archive.extension;
      const [old, found] = [archives.get(platform), this.#task.dated(archive)];
      const isRival = old && old.url !== found.url && old.sha256 !== found.sha256;
      if (isRival && !this.#task.isAccepted(version)) {
        const text = `${quoteAddress(found.url)} is another build of ${version} than the locked one. To take it, refresh with --accept ${this.#task.id}@${version}.`;
        this.#task.notes.push({ kind: 'passed-over', text });
        continue;
      }
      this.markChecked(old);
      archives.set(platform, old ? this.#keepUnlessAccepted(version, old, found) : found);
    }
    this.#releases.set(version, { version, preRelease, archives: [...archives.values()] });
  }

  /** Asks for the locked archives that the source does not list. Workspaces still fetch them by their address. */
  async recheck(
    severityOf: (release: LockedRelease, archive: LockedArchive) => Severity,
    isDue: (version: string, platform: string) => boolean,
  ) {
    for (const [archive, version] of this.#unchecked) {
      const release = this.get(version);
      if (!release?.archives.includes(archive) || !isDue(version, archive.extension.platform))
        continue;
      const { url, apiUrl } = archive;
      const found = await attempt(() => this.#task.archive({ url, apiUrl }, archive));
      if (found instanceof Fault) {
        const failure = { url, fault: found, locked: archive };
        const finding = describeFailure(this.#task, { version, name: version }, failure);
        this.#task.problems.add(severityOf(release, archive), this.#sourceConfig.at, finding);
      } else this.#compare(release, archive, found);
    }
  }

  #compare(release: LockedRelease, archive: LockedArchive, found: Fetched): void {
    const { version } = release;
    const { at, origin } = this.#sourceConfig;
    const now = found.extension;
    const isUpdate =
      now.version !== version &&
      (sameIgnoringCase(now.id, archive.extension.id) || this.#releases.has(now.version));
    if (isUpdate && origin.kind === 'url' && origin.address === archive.url) {
      this.#task.problems.warning(at, {
        code: 'changed-bytes',
        message: `${this.#task.id} ${version}: Its address now gives ${now.version}, so a workspace that asks for ${version} gets that.`,
        fix: 'Remove the old release with "pegboard refresh --prune" or "block", and prefer an address with the version in it.',
      });
      return;
    }
    const kept = this.#keepUnlessAccepted(version, archive, this.#task.dated(found));
    // Accepted bytes of another version cannot stay under this one.
    const replacement = kept.extension.version === version ? [kept] : [];
    const archives = release.archives.flatMap((it) => (it === archive ? replacement : it));
    if (archives.length > 0) this.#releases.set(version, { ...release, archives });
    else this.#releases.delete(version);
  }

  #keepUnlessAccepted(version: string, locked: LockedArchive, found: LockedArchive): LockedArchive {
    const { at } = this.#sourceConfig;
    const comparison = compareArchives(locked, found);
    const kept = this.#task.keepUnlessAccepted(at, version, locked, found, comparison);
    return { ...kept, published: locked.published };
  }
}
