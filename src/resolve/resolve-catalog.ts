import type { Catalog } from '../model/catalog.ts';
import { groupBy } from '../util/collections.ts';
import { pluginKey } from '../model/ids.ts';
import { hasErrors, Problems } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import { compareText } from '../util/text.ts';
import { checkAssemblies, findAssembly, narrowTo } from './assemblies.ts';
import { withoutBlockedArchives } from './blocked-archives.ts';
import { describeBlocked } from './blocks.ts';
import { entriesForEditors, profileOf, withoutContainers } from './clients.ts';
import { linkDependencies } from './dependencies.ts';
import { fileTypesOf } from './file-types.ts';
import { reportFlaws } from './checks/flaws.ts';
import { relocateImages } from './images/relocate.ts';
import type { ImageOverrides } from './images/variables.ts';
import { reportUninstallable } from './checks/installable.ts';
import { toPlugin } from './latest.ts';
import { reportLogins } from './checks/logins.ts';
import { checkMirrorable } from './checks/mirrorable.ts';
import { markOwnership } from './owners.ts';
import { enforcePolicy } from './policy.ts';
import { resolveProjectTypes } from './project-types.ts';
import { reporterFor } from './reporter.ts';
import { linkSuccessors } from './successors.ts';
import { reportUnusedBlocks } from './checks/unused-blocks.ts';
import { reportUnusedLocks } from './unused-locks.ts';
import { toWithheld, withhold } from './withhold.ts';

export interface CatalogOptions {
  /** Each overrides `pegboard.yaml`. */
  readonly baseUrl?: string;
  readonly mirror?: boolean;
  readonly images?: ImageOverrides;
  /** Keeps only this set, and what it depends on. */
  readonly assembly?: string;
}

export function resolveCatalog(
  loaded: Registry,
  problems: Problems,
  options: CatalogOptions = {},
): Catalog {
  const { registry, allowed, withheld } = withhold(loaded, problems);
  const isForChe = registry.settings.clients.includes('che');
  const entriesByPlugin = groupBy(
    isForChe ? allowed : entriesForEditors(allowed, problems),
    (entry) => pluginKey(entry.release),
  );
  reportUnusedLocks(registry, allowed, problems);
  reportUnusedBlocks(loaded, problems);

  const waiting = groupBy(
    withheld.filter(({ reason }) => reason === 'review'),
    pluginKey,
  );
  const pins = groupBy(registry.pins, pluginKey);
  const sources = new Map(registry.sourceConfigs.map((it) => [pluginKey(it), it]));
  const plugins = [...entriesByPlugin]
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, entries]) =>
      toPlugin(
        entries,
        { pin: pins.get(key)?.[0], sourceConfig: sources.get(key), waiting: waiting.get(key) },
        problems,
      ),
    );
  const succeeded = linkSuccessors(plugins, registry, problems);
  const offered = withoutBlockedArchives(
    isForChe ? succeeded : withoutContainers(succeeded),
    registry,
    problems,
  );
  const report = reporterFor(registry, problems);
  const linked = linkDependencies(
    markOwnership(offered, registry, report),
    { ...registry, withheld },
    problems,
  );
  const {
    baseUrl = registry.settings.baseUrl,
    mirror = registry.settings.mirror,
    images = {},
  } = options;
  // After an error the assembly may only seem to be absent.
  const assembly =
    options.assembly === undefined || hasErrors(problems.list)
      ? undefined
      : findAssembly(registry, options.assembly);
  checkAssemblies(registry, linked, assembly, problems);
  const published = assembly ? narrowTo(assembly, linked, registry) : linked;
  reportFlaws(published, report);
  reportUninstallable(published, report);
  if (mirror) checkMirrorable(published, report);
  else reportLogins(published, report);
  const relocated = relocateImages(published, registry, images, problems);
  enforcePolicy(relocated.plugins, registry, problems);
  const recommendable = published.filter(({ latest }) => !latest.heldBack);
  const heldBack = published.flatMap(({ releases }) =>
    releases.flatMap((it) => (it.heldBack ? toWithheld(it, it.heldBack) : [])),
  );
  return {
    settings: { ...registry.settings, baseUrl, mirror, content: profileOf(published) },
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
    blocked: describeBlocked(registry),
    withheld: [...withheld, ...heldBack],
  };
}
