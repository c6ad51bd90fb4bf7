// What the site says of plug-ins, versions and publishers that the registry does not publish.
import { groupBy } from '../util/collections.ts';
import { compareText, sameIgnoringCase } from '../util/text.ts';
import { publishedBlockOf, publishedBlocksOn, selects } from './blocks.ts';
import { latestVersionOf, type Catalog, type Plugin, type Withheld } from './catalog.ts';
import {
  extensionKey,
  isIdPart,
  pluginKey,
  splitExtensionId,
  splitPluginId,
  type PluginName,
} from './ids.ts';
import { paths } from './paths.ts';
import type { BlockJson } from './schemas/api.ts';
import { extensionIdOf, shortDescription, type PluginSummary } from './summary.ts';
import { LATEST, newestFirst } from './versions.ts';

/** The name that stands for every extension of a publisher. */
export const ANY_NAME = '*';

export interface Unpublished extends PluginName {
  /** Set if this is about one version. */
  readonly version?: string;
  /** The name that people know it by, if the registry has had a release of it. */
  readonly displayName?: string;
  readonly page: string;
  /** `allowed` means that editors may install it from their own marketplace. */
  readonly state: 'blocked' | 'waiting' | 'allowed';
  /** The blocks that apply. A blocked release has none if it is out only because of another plug-in's block. */
  readonly blocks: readonly BlockJson[];
  /** The versions that have a page of their own, newest first. */
  readonly versions: readonly Unpublished[];
  /** For a version: what the registry offers of the same plug-in. */
  readonly latestVersion?: string;
  /** Set if `allow` names it, but a block on some versions takes that back. */
  readonly isAllowOverruled?: boolean;
}

type Source = Catalog & { readonly isPartial?: boolean };

/** Each has a page. No page is that of a published plug-in or release. */
export function unpublishedOf(catalog: Source): Unpublished[] {
  const { settings, blocked } = catalog;
  const allowed = settings.clients.includes('vscode') ? (catalog.allowed ?? []) : [];
  const mayInstall = (it: PluginName) => selects(allowed, extensionKey(it));
  const published = new Map(catalog.plugins.map((it) => [pluginKey(it), it]));
  const withheld = groupBy(
    catalog.withheld.filter(({ reason }) => ['blocked', 'advisory', 'review'].includes(reason)),
    pluginKey,
  );
  const named = blocked.records.flatMap(({ id, extensions = [] }) => [
    splitPluginId(id),
    ...extensions.map(splitExtensionId),
  ]);
  const names = [
    ...[...withheld.values()].map(([first]) => first),
    ...named.filter((it) => !catalog.isPartial || published.has(pluginKey(it)) || mayInstall(it)),
    ...allowed.map(splitExtensionId),
  ].filter(({ publisher, name }) => isIdPart(publisher) && (name === ANY_NAME || isIdPart(name)));
  // An extension that a plug-in of another name ships has that plug-in's page.
  const shipped = new Set(
    names.length > 0 ? catalog.plugins.map((it) => extensionIdOf(it.latest)?.toLowerCase()) : [],
  );

  return [...groupBy(names, pluginKey)]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([key, [{ publisher, name }]]): Unpublished[] => {
      const id = extensionKey(key);
      const plugin = published.get(key);
      if (!plugin && !withheld.has(key) && shipped.has(id)) return [];
      const blocks =
        name === ANY_NAME
          ? blocked.records.filter((it) =>
              sameIgnoringCase(splitPluginId(it.id).publisher, publisher),
            )
          : publishedBlocksOn(blocked.records, id);
      const whole = publishedBlockOf(blocks, id);
      const versions = versionsOf({ publisher, name }, withheld.get(key) ?? [], blocks, plugin);
      if (plugin) return versions;

      const isNamed = !whole && mayInstall({ publisher, name });
      // An editor's allow list can leave an extension out of a publisher, but no version out of an extension.
      const isAllowed = isNamed && (name === ANY_NAME || blocks.length === 0);
      const isWaiting = !whole && withheld.get(key)?.some(({ reason }) => reason === 'review');
      const state = isAllowed ? 'allowed' : isWaiting ? 'waiting' : 'blocked';
      const page =
        name === ANY_NAME
          ? paths.wholePublisherPage(publisher)
          : paths.pluginPage({ publisher, name });
      return [
        {
          publisher,
          name,
          displayName: versions.find((it) => it.displayName)?.displayName,
          page,
          state,
          blocks: whole ? [whole] : blocks,
          versions,
          isAllowOverruled: isNamed && !isAllowed,
        },
        ...versions,
      ];
    });
}

function versionsOf(
  name: PluginName,
  withheld: readonly Withheld[],
  blocks: readonly BlockJson[],
  plugin: Plugin | undefined,
): Unpublished[] {
  const id = extensionKey(name);
  // A block may name a version that the registry never had, and someone may have that installed.
  const exact = blocks
    .filter((it) => extensionKey(it.id) === id)
    .flatMap(({ version, range = '' }) => version ?? /^\d+\.\d+\.\d+$/.exec(range) ?? []);
  const taken = new Set([
    LATEST,
    ...(plugin?.releases ?? []).map((it) => it.version.toLowerCase()),
  ]);
  const all: Pick<Withheld, 'version' | 'reason' | 'displayName'>[] = [
    ...withheld,
    ...exact.map((version) => ({ version, reason: 'blocked' as const })),
  ];
  return [...groupBy(all, ({ version }) => version.toLowerCase())]
    .filter(([key]) => isIdPart(key) && !taken.has(key))
    .map(([, [{ version, reason, displayName = plugin?.latest.displayName }]]) => {
      const block = publishedBlockOf(blocks, id, version);
      return {
        ...name,
        version,
        displayName,
        page: paths.releasePage({ ...name, version }),
        state: reason === 'review' ? ('waiting' as const) : ('blocked' as const),
        blocks: block ? [block] : [],
        versions: [],
        latestVersion: plugin && latestVersionOf(plugin),
      };
    })
    .sort(newestFirst);
}

/** The lists have only what a visitor may install. */
export function isListed({ state }: Unpublished): boolean {
  return state === 'allowed';
}

/** Whether a block covers every version. */
export function isWholeBlock({ version, range }: BlockJson): boolean {
  return version === undefined && range === undefined;
}

/** One sentence on the state, for a row and for the top of the page. */
export function headlineOf({ state, name, version, blocks, versions }: Unpublished): string {
  const isPublisher = name === ANY_NAME;
  if (state === 'allowed')
    return `Install ${isPublisher ? "this publisher's extensions" : 'it'} from your editor's own marketplace.${blocks.length > 0 ? ' Some are blocked.' : ''}`;
  const subject = version === undefined ? 'This plug-in' : 'This version';
  if (state === 'waiting') return `${subject} waits for review, and cannot be installed yet.`;
  if (isPublisher) return 'Every extension of this publisher is blocked.';
  if (version !== undefined || blocks.length === 0 || blocks.some(isWholeBlock))
    return `${subject} is blocked.`;
  return `Some versions are blocked, and this registry has ${versions.length > 0 ? 'no other' : 'none'}.`;
}

/** Its row in lists and search results. */
export function summarizeUnpublished(item: Unpublished): PluginSummary {
  const { publisher, name, version = '', page, state, blocks } = item;
  const reasons = state === 'blocked' ? blocks.flatMap(({ reason }) => reason ?? []) : [];
  return {
    id: `${publisher}/${name}`,
    extensionId: `${publisher}.${name}`,
    publisher,
    page,
    displayName: name === ANY_NAME ? `All extensions of ${publisher}` : (item.displayName ?? name),
    description: shortDescription([headlineOf(item), ...new Set(reasons)].join(' ')),
    version,
    categories: [],
    deprecated: false,
    state,
  };
}
