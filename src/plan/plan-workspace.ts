import { groupBy } from '../util/collections.ts';
import { isExtension } from '../model/release.ts';
import { extensionNamedBy } from '../model/unread.ts';
import { containersOf } from './broker.ts';
import { choose, type Chosen, type Records } from './choose.ts';
import { conflictsIn } from './conflicts.ts';
import type { Plan, PlannedContainer, PlannedPlugin, Totals } from './plan.ts';

const WORKSPACE_PLATFORM = 'linux/amd64';

/** Does on paper what Che's broker does when a workspace starts. A request is an id, and perhaps `@range`. */
export async function planWorkspace(requests: readonly string[], records: Records): Promise<Plan> {
  const { chosen, conflicts, notes } = await choose(requests, records);
  const plugins = chosen.map(toPlanned);
  const all = containersOf(chosen);
  const containers = all.filter(({ role }) => role !== 'init');
  const mounts = all.flatMap(({ name, volumes }) =>
    volumes.map((volume) => ({ ...volume, container: name })),
  );
  return {
    plugins,
    containers,
    initContainers: all.filter(({ role }) => role === 'init'),
    endpoints: chosen.flatMap(({ plugin, release }) =>
      release.endpoints.map((it) => ({ ...it, plugin: plugin.id })),
    ),
    volumes: [...groupBy(mounts, ({ name }) => name)].map(([name, same]) => ({
      name,
      ephemeral: same[0].ephemeral,
      containers: [...new Set(same.map(({ container }) => container))],
    })),
    environment: chosen.flatMap(({ plugin, release }) =>
      release.workspaceEnv.map((it) => ({ ...it, plugin: plugin.id })),
    ),
    conflicts: [...conflicts, ...conflictsIn(chosen)],
    notes: [...notes, ...notesOn(chosen)],
    totals: { ...limitsOf(containers), ...downloadsOf(plugins, all) },
  };
}

function toPlanned({ plugin, release, requests, requiredBy }: Chosen): PlannedPlugin {
  const { version, displayName, type, runsIn, links } = release;
  const archives = release.archives
    .filter((it) => it.usedByChe)
    .map(({ url, extension, size }) => ({
      url,
      extension: extension?.id ?? extensionNamedBy(url),
      size,
    }));
  return {
    id: plugin.id,
    version,
    displayName,
    type,
    runsIn,
    requests,
    requiredBy,
    archives,
    page: links.page,
  };
}

function notesOn(chosen: readonly Chosen[]): string[] {
  const hasNoEditor =
    chosen.length > 0 && chosen.every(({ release }) => release.type !== 'Che Editor');
  const unread = chosen
    .filter(
      ({ release }) =>
        isExtension(release.type) &&
        (!release.contributions || release.archives.some((it) => !it.extension)),
    )
    .map(({ plugin }) => plugin.id);
  return [
    ...(hasNoEditor
      ? ['No editor is chosen. Che adds its default one, which is not counted here.']
      : []),
    ...chosen
      .filter(({ release }) => release.deprecated)
      .map(
        ({ plugin, release }) =>
          `${plugin.id} ${release.version} is deprecated.${release.successor ? ` Use ${release.successor} instead.` : ''}`,
      ),
    ...(unread.length > 0
      ? [
          `The archives of ${unread.join(', ')} have not been read, so their extensions and key bindings are not compared, and extensions.json may lack them.`,
        ]
      : []),
  ];
}

const sum = (amounts: Iterable<number | undefined>) =>
  [...amounts].reduce<number>((total, it) => total + (it ?? 0), 0);

function limitsOf(
  containers: readonly PlannedContainer[],
): Omit<Totals, 'downloadBytes' | 'unknownDownloads'> {
  const without = (limit: keyof PlannedContainer) =>
    containers.filter((it) => it[limit] === undefined).map(({ name }) => name);
  return {
    memoryLimitBytes: sum(containers.map((it) => it.memoryLimitBytes)),
    unknown: without('memoryLimitBytes'),
    cpuLimitMillicores: sum(containers.map((it) => it.cpuLimitMillicores)),
    unknownCpu: without('cpuLimitMillicores'),
  };
}

function downloadsOf(plugins: readonly PlannedPlugin[], containers: readonly PlannedContainer[]) {
  const sizes = new Map([
    ...plugins.flatMap((plugin) => plugin.archives).map(({ url, size }) => [url, size] as const),
    ...containers.map(
      ({ image, platforms }) =>
        [image, platforms?.find((it) => it.platform === WORKSPACE_PLATFORM)?.size] as const,
    ),
  ]);
  return {
    downloadBytes: sum(sizes.values()),
    unknownDownloads: [...sizes].filter(([, size]) => size === undefined).map(([name]) => name),
  };
}
