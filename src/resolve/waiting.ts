import type { Archive } from '../model/archives.ts';
import type { Withheld } from '../model/catalog.ts';
import { pluginId, pluginKey } from '../model/ids.ts';
import { CHE_PLATFORM } from '../model/platforms.ts';
import type { Problems } from '../model/problem.ts';
import type { Entry, Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { approvalsOf, standingsAmong, type Standing } from '../decide/standing.ts';
import { distinctBy, groupBy } from '../util/collections.ts';

export interface Waiting extends Pick<Withheld, 'platforms'> {
  readonly entry: Entry;
  readonly reasons: readonly string[];
}

/** Where the review puts each of a registry's releases. */
export function standingsIn({ entries, review, approvals }: Registry): Map<Release, Standing> {
  const byPlugin = groupBy(
    entries.map(({ release }) => release),
    pluginKey,
  );
  return new Map(
    [...byPlugin].flatMap(([key, releases]) => {
      const standingOf = standingsAmong(releases, review, approvals.get(key));
      return releases.map((it) => [it, standingOf(it)] as const);
    }),
  );
}

/** Gives each release its approvals. Where only some builds of one wait, those become an entry of their own. */
export function applyReview(registry: Registry): { entries: Entry[]; waiting: Waiting[] } {
  const standings = registry.review === 'none' ? undefined : standingsIn(registry);
  const waiting: Waiting[] = [];
  const entries = registry.entries.flatMap((given) => {
    const { reasons = [], waitingBuilds } = standings?.get(given.release) ?? {};
    const all = registry.approvals.get(pluginKey(given.release));
    const approvals = all ? approvalsOf(given.release, all) : [];
    const entry = approvals.length > 0 ? changed(given, { approvals }) : given;
    if (reasons.length === 0) return entry;
    if (!waitingBuilds || entry.remote) {
      waiting.push({ entry, reasons });
      return entry;
    }
    const part = changed(given, { archives: waitingBuilds });
    const platforms = waitingBuilds.flatMap(({ facts }) => facts?.extension.platform ?? []);
    waiting.push({ entry: part, reasons, platforms });
    return [
      changed(entry, { archives: withoutBuilds(entry.release.archives, waitingBuilds) }),
      part,
    ];
  });
  return { entries, waiting };
}

function changed(entry: Entry, change: Partial<Release>): Entry {
  return { ...entry, release: { ...entry.release, ...change } };
}

/** While a universal build waits, Che keeps the Linux one that it had. */
function withoutBuilds(archives: readonly Archive[], waiting: readonly Archive[]): Archive[] {
  const rest = archives.filter((it) => !waiting.includes(it));
  if (waiting.every((it) => it.isForOtherPlatform)) return rest;
  const linux = rest.find(({ facts }) => facts?.extension.platform === CHE_PLATFORM);
  return rest.map((it) =>
    it === linux || !linux ? { ...it, isForOtherPlatform: it !== linux } : it,
  );
}

export function reportWaiting(waiting: readonly Waiting[], problems: Problems): void {
  for (const { entry, reasons, platforms } of waiting) {
    const [id, { version }] = [pluginId(entry.release), entry.release];
    const subject = `${id} ${version}${platforms ? ` for ${platforms.join(', ')}` : ''}`;
    problems.warning(entry.idAt, {
      code: 'waiting',
      message: `${subject} waits for review, so it is not published. ${reasons.join(' ')}`,
      fix: `Read "pegboard review ${id}@${version}". Then run "pegboard approve ${id}@${version}", or block it.`,
    });
  }
}

/** Once for each plug-in. A local archive that cannot be read has a warning of its own. */
export function reportUninspected(published: readonly Entry[], problems: Problems): void {
  const unread = published.filter(({ release }) =>
    release.archives.some(({ facts, file }) => !file && !facts?.inspection),
  );
  for (const { release, idAt } of distinctBy(unread, (it) => pluginKey(it.release))) {
    problems.warning(idAt, {
      code: 'not-inspected',
      message: `${pluginId(release)} has archives whose files have not been read, so the review lets them through.`,
      fix: 'Run "pegboard refresh", which reads them.',
    });
  }
}
