import { groupBy } from '../util/collections.ts';
import { describeNeed } from '../model/extensions.ts';
import { isOnOffer, matching, parseRequest, REQUEST_RULE } from '../model/requests.ts';
import type { CatalogPluginJson, ReleaseJson } from '../model/schemas/api.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote } from '../util/text.ts';
import type { Conflict } from './plan.ts';

/** Where a plan gets its records: from a catalog in memory, or from a deployed registry. */
export interface Records {
  /** By `publisher/name` or `publisher.name`, in any letter case. */
  get(id: string): Promise<CatalogPluginJson | undefined>;
  /** Asked only to suggest an id. */
  ids(): Promise<readonly string[]>;
}

export interface Chosen {
  readonly plugin: CatalogPluginJson;
  readonly release: ReleaseJson;
  readonly requests: readonly string[];
  readonly requiredBy: string[];
}

interface Choice {
  readonly chosen: Chosen[];
  readonly conflicts: Conflict[];
  readonly notes: string[];
}

const VERSIONS_SHOWN = 6;

export const extensionIdsOf = ({ archives }: ReleaseJson): string[] =>
  archives.flatMap(({ usedByChe, extension }) =>
    usedByChe && extension ? extension.id.toLowerCase() : [],
  );

/** One release for each plug-in that is asked for, then for all that those need. */
export async function choose(requests: readonly string[], records: Records): Promise<Choice> {
  const choice: Choice = { chosen: [], conflicts: [], notes: [] };
  const unmet = (message: string, ...plugins: string[]) =>
    choice.conflicts.push({ kind: 'unmet', plugins, message });
  const asked = await Promise.all(
    [...new Set(requests)].map(async (text) => {
      const request = parseRequest(text);
      return { text, request, plugin: request && (await records.get(request.plugin)) };
    }),
  );

  for (const { text, request, plugin } of asked) {
    if (!request) unmet(`${quote(text)} does not name a plug-in. ${REQUEST_RULE}`);
    else if (!plugin)
      unmet(
        `${quote(request.plugin)} is not in the registry, or is blocked. ${didYouMean(request.plugin, await records.ids())}`.trim(),
      );
  }
  const found = asked.flatMap(({ text, request, plugin }) =>
    plugin ? { text, version: request?.version, plugin } : [],
  );
  for (const same of groupBy(found, ({ plugin }) => plugin.id).values()) {
    const [{ plugin }] = same;
    const texts = same.map(({ text }) => text);
    const fitting = plugin.versions.filter((it) =>
      same.every(({ version }) => matching(plugin.versions, version).includes(it)),
    );
    const release = bestOf(
      plugin,
      fitting,
      same.map(({ version }) => version),
    );
    if (release) choice.chosen.push({ plugin, release, requests: texts, requiredBy: [] });
    else unmet(explain(plugin, texts, fitting), plugin.id);
    if (release?.heldBack)
      choice.notes.push(
        `${plugin.id} ${release.version} is held back, and is taken only because it is asked for by its version.`,
      );
  }
  await addDependencies(choice, records);
  return choice;
}

/** `latest` if it fits, else the newest stable release, else the newest. Only what Che can run counts, and what is held back only if it is `named`. */
function bestOf(
  { latest }: CatalogPluginJson,
  fitting: readonly ReleaseJson[],
  named: readonly (string | undefined)[] = [],
): ReleaseJson | undefined {
  const runnable = fitting.filter(
    (it) =>
      it.links.meta !== undefined &&
      named.concat(undefined).some((wanted) => isOnOffer(it, wanted)),
  );
  return (
    runnable.find((it) => it.version === latest) ??
    runnable.find((it) => it.stability === 'stable') ??
    runnable[0]
  );
}

function explain(
  { id, versions }: CatalogPluginJson,
  texts: readonly string[],
  [fitting]: readonly ReleaseJson[],
): string {
  if (fitting?.heldBack && fitting.links.meta !== undefined)
    return `${id} ${fitting.version} is held back. To have it anyway, ask for ${id}@${fitting.version}.`;
  if (fitting) {
    const cause =
      fitting.remoteDefinition === undefined
        ? 'it has no build for Linux workspaces'
        : 'its remote definition is not locked';
    return `Che cannot run ${id} ${fitting.version}: ${cause}.`;
  }
  const shown = versions
    .slice(0, VERSIONS_SHOWN)
    .map((it) => it.version)
    .join(', ');
  return `No version of ${id} matches ${texts.map(quote).join(' and ')}. It has ${shown}${versions.length > VERSIONS_SHOWN ? ' and older ones' : ''}.`;
}

async function addDependencies(
  { chosen, conflicts, notes }: Choice,
  records: Records,
): Promise<void> {
  // A list visits what is added to it while it is walked.
  for (const { plugin: owner, release } of chosen) {
    for (const { id, required, plugin: providerId } of release.dependencies) {
      const present = chosen.find(
        (it) =>
          it.plugin.id === providerId || extensionIdsOf(it.release).includes(id.toLowerCase()),
      );
      const plugin =
        present?.plugin ?? (providerId === undefined ? undefined : await records.get(providerId));
      const found = present?.release ?? (plugin && bestOf(plugin, plugin.versions));
      if (present) present.requiredBy.push(owner.id);
      else if (plugin && found)
        chosen.push({ plugin, release: found, requests: [], requiredBy: [owner.id] });
      else {
        const message = `${describeNeed(owner.id, { id, isRequired: required })}, which ${plugin ? 'Che cannot run' : 'is not in the registry'}.`;
        if (required) conflicts.push({ kind: 'unmet', plugins: [owner.id], message });
        else notes.push(message);
      }
    }
  }
}
