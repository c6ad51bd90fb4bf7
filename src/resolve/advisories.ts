import { isAllowed } from '../decide/allow.ts';
import { blockOn } from '../decide/blocks.ts';
import {
  affects,
  describeHit,
  isAboutAllVersions,
  isIgnored,
  type AdvisorySettings,
} from '../model/advisories.ts';
import { anyCovers, namesPlugin } from '../model/blocks.ts';
import { extensionKey, splitExtensionId } from '../model/ids.ts';
import { knownVersions } from '../model/known-versions.ts';
import { ADVISORIES_FILE } from '../model/lock.ts';
import { wholeFile, type Problems } from '../model/problem.ts';
import type { Block, Registry } from '../model/registry.ts';
import type { Hit } from '../model/schemas/advisories.ts';
import { groupBy } from '../util/collections.ts';

/** Warns of each advisory hit, and turns it into the blocks that editors are told of. */
export function advisoryBlocks(registry: Registry, problems: Problems): Block[] {
  const { hits, advisories } = registry;
  if (hits.length === 0) return [];
  const known = groupBy(knownVersions(registry), (it) => extensionKey(it));
  return hits.flatMap((hit) => {
    const named = (known.get(hit.id) ?? []).filter(({ version }) => affects(hit, version));
    const left = named.filter(({ version }) => !isIgnored(hit, advisories, version));
    const at =
      advisories.from.find(({ text }) => text === hit.from)?.at ?? wholeFile(ADVISORIES_FILE);
    const block = { plugin: hit.id, reason: publicReason(hit), at };
    const warn = (versions: readonly string[]) => {
      problems.warning(at, {
        code: 'advisory',
        message: `${[hit.id, versions.join(', ')].join(' ').trim()} ${describeHit(hit)}, so it is blocked.`,
        fix: `If the hit is false, list ${hit.advisory ?? hit.id} under "advisories.ignore". If it is true, run "pegboard block" for it.`,
      });
    };
    if (named.length === 0 && isAllowed(registry, hit.id)) {
      const found = blocksOnEveryNamed(hit, advisories, block);
      const isNew = ({ version }: Block) =>
        !anyCovers(registry.blocks, splitExtensionId(hit.id), version);
      if (found.some(isNew)) warn(found.flatMap((it) => it.version ?? []));
      return found;
    }
    const isWhole = isAboutAllVersions(hit) && left.length > 0 && left.length === named.length;
    const blocked = [...new Set(left.map(({ version }) => version))];
    if (left.some((it) => blockOn(registry, [it], it.version)?.reason === 'advisory'))
      warn(isWhole ? [] : blocked);
    if (isWhole) return block;
    // Versions that the registry never had may be installed all the same, so allow lists and audits need them.
    const isPartlyIgnored =
      isIgnored(hit, advisories) ||
      advisories.ignore.some((it) => namesPlugin(it, splitExtensionId(hit.id)));
    const { versions: listed = [], ranges = [] } =
      isPartlyIgnored || isAboutAllVersions(hit) ? {} : hit;
    return onVersions(block, [...blocked, ...listed], ranges);
  });
}

/** For an extension that is hosted elsewhere, of which editors may have any version. */
function blocksOnEveryNamed(hit: Hit, settings: AdvisorySettings, block: Block): Block[] {
  if (isIgnored(hit, settings)) return [];
  if (isAboutAllVersions(hit)) return [block];
  const versions = hit.versions?.filter((it) => !isIgnored(hit, settings, it)) ?? [];
  return onVersions(block, versions, hit.ranges ?? []);
}

function onVersions(
  block: Block,
  versions: readonly string[],
  ranges: NonNullable<Hit['ranges']>,
): Block[] {
  return [
    ...[...new Set(versions)].map((version) => ({ ...block, version, isExact: true })),
    ...ranges.map((range) => ({ ...block, version: toSemverRange(range) })),
  ];
}

function toSemverRange({
  introduced,
  fixed,
  lastAffected,
}: NonNullable<Hit['ranges']>[number]): string {
  return [`>=${introduced}`, fixed && `<${fixed}`, lastAffected && `<=${lastAffected}`]
    .filter(Boolean)
    .join(' ');
}

/** The published reason for a hit. It omits the list's address, which may be private. */
function publicReason({ advisory, summary }: Hit): string {
  if (advisory === undefined) return 'It is on a list of malicious extensions.';
  return `Advisory ${advisory}${summary ? `: ${summary}` : '.'}`;
}
