// What must hold for a registry, whatever its history. It shares no code with the product.
import semver from 'semver';

/** A build is `{ id, version, platform, engine, powers }`. The test adds what it learns to each. */
export class Model {
  /** By hash: every build that was ever made. */
  builds = new Map();
  blocks = [];
  /** The advisories that a refresh has certainly read. */
  advisories = [];
  #clock = 0;

  isBlocked({ id, version }) {
    return [...this.blocks, ...this.advisories].some(
      (it) => it.id === id && semver.satisfies(version, it.range),
    );
  }

  recorded(id) {
    return [...this.builds.values()].filter((it) => it.id === id && it.seenAt);
  }

  /** Notes that one run has put these builds on record. */
  see(builds) {
    const seenAt = ++this.#clock;
    const added = builds.filter((it) => !it.seenAt);
    const facts = added.map(({ id }) => ({
      seenAt,
      isFirstImport: this.recorded(id).length === 0,
      blockedThen: this.recorded(id).filter((it) => this.isBlocked(it)),
    }));
    added.forEach((build, index) => Object.assign(build, facts[index]));
  }

  /** Whether a person, or the first import, has allowed this power: directly, or through earlier builds. */
  isVouchedFor(build, power, heedsBlocks, visited = new Set()) {
    if (build.isApproved || build.isFirstImport) return true;
    visited.add(build);
    const others = this.recorded(build.id);
    const { seenAt = Infinity, blockedThen = others.filter((it) => this.isBlocked(it)) } = build;
    return others
      .filter((it) => it.powers.includes(power) && !visited.has(it))
      .filter(
        (it) =>
          (it.isApproved || it.seenAt <= seenAt) && !(heedsBlocks && blockedThen.includes(it)),
      )
      .some((it) => this.isVouchedFor(it, power, heedsBlocks, visited));
  }

  /** All alarms of the test are the same, so an approval of one covers those of higher versions. */
  isAlarmApproved(build) {
    const covers = (it) => semver.lt(it.version, build.version) && !build.blockedThen?.includes(it);
    const approved = this.recorded(build.id).filter(
      (it) => it.isApproved && it.powers.includes('alarm'),
    );
    return build.isApproved || approved.some(covers);
  }

  /** The number of the rule that forbids editors to get this build, if one does. */
  ruleAgainst(build) {
    const lacks = (heedsBlocks) =>
      build.powers.some((power) => !this.isVouchedFor(build, power, heedsBlocks));
    if (this.isBlocked(build)) return 6;
    if (build.isWaiting || lacks(false)) return 1;
    if (build.powers.includes('alarm') && !this.isAlarmApproved(build)) return 1;
    return lacks(true) ? 3 : undefined;
  }
}

/** The newest of these builds that this editor would install. */
export function newestFor(builds, { id, platform, editor }) {
  return semver.rsort(
    builds
      .filter((it) => it.id === id && [platform, 'universal'].includes(it.platform))
      .filter((it) => !editor || semver.satisfies(editor, it.engine))
      .map((it) => it.version),
  )[0];
}
