import { blockOn } from '../decide/blocks.ts';
import { needsApproval, type Decisions } from '../decide/decide.ts';
import { isInOutput, REASONS } from '../decide/reasons.ts';
import { examine } from '../decide/review.ts';
import { describeRelease } from '../inspect/report/describe.ts';
import type { Catalog, Withheld } from '../model/catalog.ts';
import { pluginId, pluginKey, releaseId } from '../model/ids.ts';
import { keptOutOfLocks } from '../model/known-versions.ts';
import { hasErrors, Problems } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { ReleaseReview } from '../model/review.ts';
import { groupBy, unlessEmpty } from '../util/collections.ts';
import { compareText } from '../util/text.ts';
import { advisoryBlocks } from './advisories.ts';
import { checkAssemblies, narrowTo, withheldIn } from './assemblies.ts';
import { reportAllowed } from './checks/allowed.ts';
import { reportFlaws } from './checks/flaws.ts';
import { reportForeignIds } from './checks/foreign-ids.ts';
import { reportStaleRollouts, reportUnmatchedMembers } from './checks/groups.ts';
import { reportUninstallable } from './checks/installable.ts';
import { reportUnlistable } from './checks/listable.ts';
import { reportLogins } from './checks/logins.ts';
import { checkMirrorable, reportUnlockedIcons } from './checks/mirrorable.ts';
import { enforcePolicy } from './checks/policy.ts';
import { reportUnusedBlocks } from './checks/unused-blocks.ts';
import { reportWithheld } from './checks/withheld.ts';
import { entriesForEditors, profileOf, withoutContainers } from './clients.ts';
import { linkDependencies } from './dependencies.ts';
import { describeBlocked } from './describe-blocked.ts';
import { fileTypesOf } from './file-types.ts';
import { relocateImages } from './images/relocate.ts';
import type { ImageOverrides } from './images/variables.ts';
import { toPlugin } from './latest.ts';
import { findNamed } from './lookup.ts';
import { resolveProjectTypes } from './project-types.ts';
import { reporterFor } from './reporter.ts';
import { linkSuccessors } from './successors.ts';
import { withVerifiedArchives } from './verified.ts';

export interface CatalogOptions {
  /** `baseUrl`, `mirror` and `images` override pegboard.yaml. */
  readonly baseUrl?: string;
  readonly mirror?: boolean;
  readonly images?: ImageOverrides;
  readonly revision?: string;
  /** The name of the assembly to keep, with its dependencies. */
  readonly assembly?: string;
  /** Skips the check that every release can be mirrored. The caller then finds those that cannot. */
  readonly keepGoing?: boolean;
  /** The ids of releases to leave out. Holds and ownership stay as they were decided with those releases. */
  readonly omit?: ReadonlySet<string>;
}

export function resolveCatalog(
  loaded: Registry,
  decisions: Decisions,
  problems: Problems,
  options: CatalogOptions = {},
): Catalog {
  const blocks = [...loaded.blocks, ...advisoryBlocks(loaded, problems)];
  reportWithheld(decisions.releases, loaded, problems);
  reportUnusedBlocks(loaded, problems);
  const withheld = withheldOf(loaded, decisions);
  const allowed = decisions.releases.filter(
    (it) => isInOutput(it) && !options.omit?.has(releaseId(it.release)),
  );
  const entries = allowed.map(({ entry, release }) => ({
    ...entry,
    release: withVerifiedArchives(release),
  }));
  const registry = { ...loaded, entries };
  const isForChe = registry.settings.clients.includes('che');

  const waiting = groupBy(
    withheld.filter(({ reason }) => reason === 'review'),
    pluginKey,
  );
  const pins = new Map(allowed.map((it) => [pluginKey(it.release), it.evidence.pin]));
  const sources = new Map(registry.sourceConfigs.map((it) => [pluginKey(it), it]));
  const plugins = [
    ...groupBy(isForChe ? entries : entriesForEditors(entries, problems), (it) =>
      pluginKey(it.release),
    ),
  ]
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, own]) =>
      toPlugin(
        own,
        { pin: pins.get(key), sourceConfig: sources.get(key), waiting: waiting.get(key) },
        problems,
      ),
    );
  const withSuccessors = linkSuccessors(plugins, registry, problems);
  const linked = linkDependencies(
    isForChe ? withSuccessors : withoutContainers(withSuccessors),
    { ...registry, withheld },
    problems,
  );
  const report = reporterFor(registry, problems);
  reportForeignIds(
    linked.flatMap((it) => it.releases),
    decisions,
    report,
  );

  const {
    baseUrl = registry.settings.baseUrl,
    mirror = registry.settings.mirror,
    images = {},
    revision,
  } = options;
  // After an error the assembly is not looked up: pegboard.yaml may have it, but be unreadable.
  const assembly =
    options.assembly === undefined || hasErrors(problems.list)
      ? undefined
      : findNamed(registry.assemblies, options.assembly, 'assembly', 'assemblies');
  checkAssemblies(registry, linked, withheld, assembly, problems);
  const published = assembly ? narrowTo(assembly, linked, registry) : linked;
  reportUnmatchedMembers(loaded, decisions, problems);
  reportStaleRollouts(loaded, problems);
  reportAllowed(registry, blocks, linked, problems);
  reportFlaws(published, report);
  reportUninstallable(published, report);
  if (registry.settings.clients.includes('vscode')) reportUnlistable(published, report);
  if (mirror && !options.keepGoing) checkMirrorable(published, report);
  (mirror ? reportUnlockedIcons : reportLogins)(published, report);
  const relocated = relocateImages(published, registry, images, problems);
  enforcePolicy(relocated.plugins, registry, problems);
  const recommendable = published.filter(({ latest }) => !latest.heldBack);

  return {
    settings: { ...registry.settings, baseUrl, mirror, revision, content: profileOf(published) },
    ...relocated,
    fileTypes: fileTypesOf(recommendable),
    projectTypes: resolveProjectTypes(
      registry.projectTypes,
      recommendable,
      assembly ? new Problems() : problems,
    ),
    assemblies: (assembly ? [assembly] : registry.assemblies).map(({ name, members }) => ({
      name,
      requests: members.map(({ text }) => text),
    })),
    without: registry.without,
    allowed: unlessEmpty([...new Set(registry.allow.map((it) => it.plugin))].sort()),
    isPartial: assembly && true,
    blocked: describeBlocked(loaded, blocks, decisions),
    withheld: assembly
      ? withheldIn(
          assembly,
          withheld,
          published.flatMap((it) => it.releases),
        )
      : withheld,
    waitingReviews: unlessEmpty(waitingReviewsOf(decisions)),
  };
}

function waitingReviewsOf({ releases, verdicts }: Decisions): ReleaseReview[] {
  return releases.filter(needsApproval).map(({ release, evidence }) =>
    describeRelease(
      { id: pluginId(release), version: release.version, ...evidence.review },
      release.archives.flatMap(({ facts }) => (facts?.inspection ? examine(facts, verdicts) : [])),
    ),
  );
}

/** Every release that editors are not offered, the gravest reasons first. */
function withheldOf(registry: Registry, { releases }: Decisions): Withheld[] {
  const unlocked = keptOutOfLocks(registry).filter(
    (it) => blockOn(registry, [it], it.version)?.reason === 'blocked',
  );
  const order = Object.keys(REASONS);
  return [
    ...releases.flatMap(
      ({ release: { publisher, name, version, displayName }, reason, platforms }) =>
        reason
          ? { publisher, name, version, displayName, reason, ...(platforms && { platforms }) }
          : [],
    ),
    ...unlocked.map((it) => ({ ...it, reason: 'blocked' as const })),
  ].sort((a, b) => order.indexOf(a.reason) - order.indexOf(b.reason));
}
