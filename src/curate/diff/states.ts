// The state of every release in a registry folder, or in one that is deployed.
import pLimit from 'p-limit';
import * as z from 'zod';
import { decide, rolloutOf, type Decision, type Decisions } from '../../decide/decide.ts';
import { hashesOf } from '../../decide/review.ts';
import { loadRegistry, type LoadOptions } from '../../load/load-registry.ts';
import type { Rollout, Withholding } from '../../model/catalog.ts';
import { pluginId, splitPluginId } from '../../model/ids.ts';
import { LIMITS } from '../../model/limits.ts';
import { paths } from '../../model/paths.ts';
import { Problems, sortProblems, type Problem } from '../../model/problem.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../../model/refresh-settings.ts';
import { HOLDS } from '../../model/release.ts';
import type { ReviewMode } from '../../model/review.ts';
import { blockedSchema, type BlockJson } from '../../model/schemas/api.ts';
import { encodePath, requireBaseUrl } from '../../model/urls.ts';
import { isGone, statusFault } from '../../net/failures.ts';
import { Http } from '../../net/http.ts';
import { parseReply } from '../../refresh/sources/api.ts';
import { resolveCatalog } from '../../resolve/resolve-catalog.ts';
import { SITE_PATHS } from '../../site/page.ts';
import type { RunOptions } from '../../util/run-options.ts';
import { accessIn, type Access } from './access.ts';

export type DiffState = 'published' | 'held-back' | 'waiting' | 'blocked' | 'absent';

export interface ReleaseRow {
  /** `publisher/name`. */
  readonly id: string;
  readonly version: string;
  /** Set if this is only about the builds for these platforms. */
  readonly platforms?: readonly string[];
  readonly state: DiffState;
  readonly reason?: Withholding;
  readonly rollout?: Rollout;
  /** Of its archives, in order. */
  readonly hashes: readonly string[];
  readonly decision?: Decision;
}

export interface RegistryStates {
  readonly rows: readonly ReleaseRow[];
  /** The errors that stop a build of it. */
  readonly errors: readonly Problem[];
  readonly decisions?: Decisions;
  readonly review?: ReviewMode;
  /** Not known of a deployed registry. */
  readonly access?: readonly Access[];
}

export async function statesInFolder(path: string, options?: LoadOptions): Promise<RegistryStates> {
  const problems = new Problems();
  const registry = await loadRegistry(path, problems, options);
  const decisions = decide(registry);
  const catalog = resolveCatalog(registry, decisions, problems);
  const rows = decisions.releases.map((decision): ReleaseRow => {
    const { release, state, reason, platforms } = decision;
    // Nothing that is in a registry is "not taken".
    return {
      id: pluginId(release),
      version: release.version,
      platforms,
      state: state as DiffState,
      reason,
      ...rolloutOf(decision),
      hashes: hashesOf(release).sort(),
      decision,
    };
  });
  const errors = sortProblems(problems.list.filter((it) => it.severity === 'error'));
  return {
    rows: [...rows, ...blocksOfAbsent(catalog.blocked.records)],
    errors,
    decisions,
    review: registry.review,
    access: accessIn(registry, decisions, catalog),
  };
}

/** A block of what the registry never had still tells editors to disable it. */
function blocksOfAbsent(records: readonly BlockJson[]): ReleaseRow[] {
  return records
    .filter(({ versions }) => versions.length === 0)
    .map(({ id, version, range }) => ({
      id,
      version: version ?? range ?? '*',
      state: 'blocked',
      reason: 'blocked',
      hashes: [],
    }));
}

const pluginSchema = z.object({
  id: z.string(),
  versions: z.array(
    z.object({
      version: z.string(),
      heldBack: z.enum(HOLDS).optional(),
      archives: z.array(z.object({ sha256: z.string().optional() })),
    }),
  ),
});
const FETCHED_AT_ONCE = 16;

export async function statesDeployedAt(
  address: string,
  options: RunOptions,
): Promise<RegistryStates> {
  const base = requireBaseUrl(address);
  const network = { ...DEFAULT_REFRESH_SETTINGS.network, allowPrivate: [new URL(base).hostname] };
  const http = new Http({ ...DEFAULT_REFRESH_SETTINGS, network }, options);
  const get = async (path: string, isOptional = false) => {
    const reply = await http.get(base + encodePath(path), {}, LIMITS.advisoryBytes);
    if (reply.status === 200) return reply;
    if (isOptional && isGone(reply)) return undefined;
    throw statusFault(reply, {
      gone: "Give --since the address of the registry's home page.",
      denied: http.logins.advice(new URL(base)),
    });
  };
  const json = async <Schema extends z.ZodType>(
    path: string,
    schema: Schema,
    isOptional?: boolean,
  ) => {
    const reply = await get(path, isOptional);
    return reply && parseReply(reply, schema);
  };
  try {
    const index = await json(
      paths.catalogIndex,
      z.object({ plugins: z.array(z.object({ id: z.string() })) }),
    );
    const plugins = await pLimit(FETCHED_AT_ONCE).map(index?.plugins ?? [], ({ id }) =>
      json(paths.catalogPlugin(splitPluginId(id)), pluginSchema),
    );
    const { blocked = [] } = (await json(paths.blocked, blockedSchema, true)) ?? {};
    // Only the site names what waits.
    const page = (await get(`${SITE_PATHS.waiting}index.html`, true))?.bytes.toString() ?? '';
    const waiting = [...page.matchAll(/ data-release="([^" ]+) ([^" ]+) ?([^"]*)"/g)];
    const rows: ReleaseRow[] = [
      ...plugins.flatMap((plugin) =>
        (plugin?.versions ?? []).map(({ version, heldBack, archives }): ReleaseRow => ({
          id: plugin?.id ?? '',
          version,
          state: heldBack ? 'held-back' : 'published',
          reason: heldBack,
          hashes: [...new Set(archives.flatMap((it) => it.sha256 ?? []))].sort(),
        })),
      ),
      ...waiting.map(([, id = '', version = '', platforms]): ReleaseRow => ({
        id,
        version,
        platforms: platforms ? platforms.split(' ') : undefined,
        state: 'waiting',
        hashes: [],
      })),
      ...blocked.flatMap(({ id, versions }) =>
        versions.map((version): ReleaseRow => ({ id, version, state: 'blocked', hashes: [] })),
      ),
      ...blocksOfAbsent(blocked),
    ];
    return { rows, errors: [] };
  } finally {
    await http.close();
  }
}
