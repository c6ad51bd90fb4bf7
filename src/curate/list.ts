import { allowedInEffect } from '../decide/allow.ts';
import { blockOn } from '../decide/blocks.ts';
import { rolloutOf, type Decisions } from '../decide/decide.ts';
import { bestOf } from '../decide/holds.ts';
import { GitRepository } from '../git/repository.ts';
import { findCommit, type Commit } from '../git/revision.ts';
import type { LoadOptions } from '../load/load-registry.ts';
import type { Catalog, Rollout, Withheld } from '../model/catalog.ts';
import { pluginId, pluginKey, releaseId, toSlashedId } from '../model/ids.ts';
import type { Problem } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Approval } from '../model/schemas/reviews.ts';
import { labelOf } from '../model/source-kinds.ts';
import { compareVersions } from '../model/versions.ts';
import { dependentsIn } from '../resolve/dependents.ts';
import { resolveGroup } from '../resolve/groups.ts';
import { loadAndResolve } from '../resolve/load-and-resolve.ts';
import { findNamed } from '../resolve/lookup.ts';
import { distinctBy, groupBy } from '../util/collections.ts';
import type { RunOptions } from '../util/run-options.ts';
import { compareText } from '../util/text.ts';

export interface ListedPlugin {
  /** `publisher/name`. */
  readonly id: string;
  /** Null if no version is published. */
  readonly latest: string | null;
  /** As in the lock, such as `openvsx:redhat.java`. Otherwise `archive` for dropped files, or `entry`. */
  readonly source: string;
  readonly neededBy: readonly string[];
  /** The versions that editors are offered, newest first. */
  readonly versions: readonly string[];
  readonly withheld: readonly (Omit<Withheld, 'publisher' | 'name'> & {
    readonly rollout?: Rollout;
  })[];
  /** Whether it is blocked as a whole. */
  readonly blocked: boolean;
  /** Only with `at`: the approvals of its releases that the output had. */
  readonly approvals?: readonly Pick<Approval, 'version' | 'by' | 'at' | 'note'>[];
}

export interface ListOptions extends RunOptions {
  /** A commit, or a day such as 2026-03-04. Default: the files as they are now. */
  readonly at?: string;
  /** The name of a group. Default: everyone else. */
  readonly group?: string;
}

export interface ListResult {
  /** By id. Absent if the registry has an error. */
  readonly plugins?: readonly ListedPlugin[];
  /** What editors may install from their own marketplace, as `publisher/name` or `publisher/*`. */
  readonly allowed?: readonly string[];
  /** Only with `at`: the commit that was read. */
  readonly commit?: Commit;
  /** The registry's errors. Its warnings are for `check`. */
  readonly problems: readonly Problem[];
}

/** What is in a registry, and what of that is withheld. It uses no network. */
export async function list(path: string, options: ListOptions = {}): Promise<ListResult> {
  if (options.at === undefined) return listFolder(path, options.group, { env: options.env });
  const repository = await GitRepository.open(path, options);
  const commit = await findCommit(repository, options.at);
  return {
    commit,
    ...(await repository.withFolderAt(commit.id, (folder) =>
      listFolder(folder, options.group, { env: options.env, copyOf: path }),
    )),
  };
}

async function listFolder(
  path: string,
  groupName: string | undefined,
  options: LoadOptions,
): Promise<ListResult> {
  const withApprovals = options.copyOf !== undefined;
  const { catalog: whole, problems, ...loaded } = await loadAndResolve(path, {}, options);
  const errors = problems.filter(({ severity }) => severity === 'error');
  if (!whole) return { plugins: undefined, problems: errors };
  const group =
    groupName === undefined
      ? undefined
      : findNamed(loaded.registry.groups, groupName, 'group', 'groups');
  const { registry, decisions, catalog } = group
    ? resolveGroup(loaded.registry, loaded.decisions, whole, group)
    : { ...loaded, catalog: whole };
  const releases = new Map(catalog.plugins.map((it) => [pluginKey(it), it.releases]));
  const approvalsOf = ({ id }: ListedPlugin) =>
    (releases.get(id.toLowerCase()) ?? []).flatMap(({ version, approvals = [] }) =>
      approvals.map(({ by, at, note }) => ({ version, by, at, note })),
    );
  return {
    plugins: listCatalog(registry, catalog, decisions).map((it) =>
      withApprovals ? { ...it, approvals: approvalsOf(it) } : it,
    ),
    ...(catalog.allowed && { allowed: allowedInEffect(catalog).map(toSlashedId) }),
    problems: errors,
  };
}

/** @internal */
export function listCatalog(
  registry: Registry,
  catalog: Catalog,
  decisions?: Decisions,
): ListedPlugin[] {
  const { entries, sourceConfigs, locks } = registry;
  const published = new Map(catalog.plugins.map((it) => [pluginKey(it), it]));
  const origins = new Map(sourceConfigs.map((it) => [pluginKey(it), labelOf(it.origin)]));
  const dropped = new Set(entries.filter((it) => it.isDropped).map((it) => pluginKey(it.release)));
  const withheld = groupBy(catalog.withheld, pluginKey);
  const rollouts = new Map(
    decisions?.releases
      .filter((it) => it.reason === 'rollout')
      .map((it) => [releaseId(it.release), rolloutOf(it)]),
  );
  const dependents = dependentsIn(catalog.plugins);

  return [...groupBy([...entries.map((it) => it.release), ...sourceConfigs], pluginKey)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, [name]]) => {
      const plugin = published.get(key);
      const outranked = withheld.get(key)?.filter((it) => it.reason === 'outranked') ?? [];
      const offered =
        plugin?.releases.filter(
          (it) => !it.heldBack && !outranked.some(({ version }) => version === it.version),
        ) ?? [];
      return {
        id: pluginId(name),
        latest: (offered.find((it) => it === plugin?.latest) ?? bestOf(offered))?.version ?? null,
        source:
          origins.get(key) ?? locks.get(key)?.source ?? (dropped.has(key) ? 'archive' : 'entry'),
        neededBy: [...new Set(dependents.get(key)?.map(pluginId))],
        versions: offered.map((it) => it.version),
        withheld: distinctBy(
          withheld.get(key) ?? [],
          (it) => `${it.version} ${it.platforms?.join() ?? ''}`,
        )
          .sort((a, b) => compareVersions(b.version, a.version))
          .map(({ reason, platforms, ...release }) => ({
            version: release.version,
            reason,
            ...(platforms && { platforms }),
            ...(reason === 'rollout' && rollouts.get(releaseId(release))),
          })),
        blocked: blockOn(registry, [name])?.reason === 'blocked',
      };
    });
}
