// Warns of the decisions that a curator may not expect, or has to act on.
import { blockOnArchive, howToLift } from '../../decide/blocks.ts';
import { needsApproval, type Decisions, type Decision } from '../../decide/decide.ts';
import { dependenciesAmong } from '../../decide/dependencies.ts';
import { isInOutput } from '../../decide/reasons.ts';
import type { Archive } from '../../model/archives.ts';
import { pluginId, pluginKey, releaseId } from '../../model/ids.ts';
import { Problems, type Finding, type Location } from '../../model/problem.ts';
import type { Entry, Registry } from '../../model/registry.ts';
import type { Release } from '../../model/release.ts';
import { RECORDS_FOLDER } from '../../model/review.ts';
import { distinctBy, groupBy } from '../../util/collections.ts';
import { firstFew } from '../../util/text.ts';
import { reporterFor } from '../reporter.ts';

export function reportWithheld(
  decisions: readonly Decision[],
  registry: Registry,
  problems: Problems,
): void {
  const report = reporterFor(registry, problems);
  for (const decision of decisions) {
    const { entry, release, evidence } = decision;
    if (evidence.archive)
      problems.warning(
        entry.idAt,
        shipsBlocked(release, evidence.archive, registry, 'it is left out too'),
      );
    if (evidence.copyOf !== undefined)
      problems.warning(entry.idAt, {
        code: 'blocked-pin',
        message: `This folder is a copy of the blocked version ${evidence.copyOf}, so it is left out too.`,
        fix: 'Delete the folder, or copy a version that is allowed.',
      });
    if (needsApproval(decision)) problems.warning(entry.idAt, waits(decision));
    if (release.archives.length === entry.release.archives.length) continue;
    for (const archive of entry.release.archives.filter((it) => blockOnArchive(registry, it)))
      report(
        'warning',
        release,
        archive.url,
        shipsBlocked(release, archive, registry, 'it goes without'),
      );
  }
  reportWithheldPins(decisions, registry, problems);
  reportUnusedLocks(
    decisions.filter(isInOutput).map((it) => it.entry),
    registry,
    problems,
  );
  if (registry.review !== 'none') reportUninspected(decisions.filter(isInOutput), problems);
}

function shipsBlocked(
  release: Release,
  archive: Archive,
  registry: Registry,
  consequence: string,
): Finding {
  const { id = '', version = '' } = archive.facts?.extension ?? {};
  const reason = blockOnArchive(registry, archive)?.reason ?? 'blocked';
  return {
    code: 'missing-dependency',
    message: `${releaseId(release)} ships ${id} ${version}, which is blocked, so ${consequence}.`,
    fix: `Take the archive out of the entry, block the entry too, or ${howToLift(reason, id.toLowerCase())}.`,
  };
}

function waits({ release, platforms, evidence }: Decision): Finding {
  const [id, { version }] = [pluginId(release), release];
  const subject = `${id} ${version}${platforms ? ` for ${platforms.join(', ')}` : ''}`;
  return {
    code: 'waiting',
    message: `${subject} waits for review, so it is not published. ${evidence.review.reasons.join(' ')}`,
    fix: `Read "pegboard review ${id}@${version}". Then run "pegboard approve ${id}@${version}", or block it.`,
  };
}

function reportWithheldPins(
  decisions: readonly Decision[],
  { pins }: Registry,
  problems: Problems,
): void {
  const byPlugin = groupBy(pins.length > 0 ? decisions : [], (it) => pluginKey(it.release));
  for (const pin of distinctBy(pins, pluginKey)) {
    const own = byPlugin.get(pluginKey(pin)) ?? [];
    const pinned = own.filter((it) => it.release.version === pin.version);
    if (pinned.some(isInOutput) || !own.some(isInOutput)) continue;
    const holds = own.some((it) => it.evidence.pin === pin);
    const isWaiting = pinned.some((it) => it.state === 'waiting');
    problems.warning(pin.at, {
      code: 'blocked-pin',
      message: `Version ${pin.version} ${isWaiting ? 'waits for review' : 'is blocked'}, so ${holds ? 'an older one takes its place. Newer ones stay held back' : 'this pin is ignored'}.`,
      fix: `${isWaiting ? 'Approve it, pin' : 'Pin'} another version, or delete this file to use the highest that is allowed.`,
    });
  }
}

/** Warns of locks that have no source.yaml and that nothing needs: deleting a source.yaml unpublishes nothing. */
function reportUnusedLocks(
  entries: readonly Entry[],
  registry: Registry,
  problems: Problems,
): void {
  const { isDependency, neededBy } = dependenciesAmong(entries, registry);
  const needed = neededBy(entries.filter((it) => !isDependency(it)));
  const unused = entries.filter((it) => isDependency(it) && !needed.has(it));
  for (const { release, idAt } of distinctBy(unused, (it) => pluginKey(it.release))) {
    problems.warning(idAt, {
      code: 'unused-lock',
      message: `${pluginId(release)} has no source.yaml and nothing needs it, but its locked releases are still published.`,
      fix: 'Run "pegboard refresh --prune" to remove them, or add a source.yaml to keep them.',
    });
  }
}

/** Warns once of the remote archives that were never inspected, since one refresh reads them all. Local ones are reported on load. */
function reportUninspected(published: readonly Decision[], problems: Problems): void {
  const unread = published.filter(({ release }) =>
    release.archives.some(({ facts, file }) => !file && !facts?.inspection),
  );
  const [first] = unread;
  if (!first) return;
  const ids = [...new Set(unread.map((it) => pluginId(it.release)))];
  problems.warning(first.entry.idAt, {
    code: 'not-inspected',
    message: `The review lets through archives whose files have not been read: those of ${firstFew(ids, 3)}.`,
    fix: 'Run "pegboard refresh", which reads them.',
  });
}

/** A note for each plug-in with an archive in the registry folder that has no review record. */
export function unrecordedIn({ releases, unsaved }: Decisions): (Location & Finding)[] {
  const hashes = new Set(unsaved.map((it) => it.sha256));
  const lacking = releases.filter(({ release }) =>
    release.archives.some(({ file, facts }) => file && hashes.has(facts?.sha256 ?? '')),
  );
  return [...groupBy(lacking, (it) => pluginId(it.release))].map(([id, same]) => ({
    ...same[0].entry.idAt,
    code: 'not-recorded',
    message: `${id} ${firstFew([...new Set(same.map((it) => it.release.version))], 5)} has no review record, so the review would forget it if its file were replaced.`,
    fix: `Run "pegboard refresh --missing", and commit ${RECORDS_FOLDER}/.`,
  }));
}
