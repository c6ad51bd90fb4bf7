// The checks on an archive that is being copied into a registry.
import { blockOn } from '../decide/blocks.ts';
import type { Decisions } from '../decide/decide.ts';
import { isInOutput } from '../decide/reasons.ts';
import { hashesOf } from '../decide/review.ts';
import { deriveEntry } from '../load/entry-from-archives.ts';

import { mainArchiveOf } from '../model/archives.ts';
import { pluginId, pluginKey } from '../model/ids.ts';
import { Problems, wholeFile, type Problem } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import { violationsIfAdded, refusal } from '../resolve/checks/policy.ts';
import { firstFew, sameIgnoringCase } from '../util/text.ts';
import type { Proposal } from './registry-editor.ts';

/** An error if the registry has this version with other bytes. Editors that have a version never fetch it again. */
export function versionTaken(
  { plugin, version = '', facts }: Proposal,
  { entries }: Registry,
): Problem | undefined {
  const entry = entries.find(
    ({ release }) =>
      pluginKey(release) === pluginKey(plugin) && sameIgnoringCase(release.version, version),
  );
  const archives = entry?.release.archives ?? [];
  if (!entry || !facts || archives.some((it) => it.facts?.sha256 === facts.sha256))
    return undefined;
  const isOtherPlatform =
    !entry.remote &&
    archives.every((it) => it.facts?.extension.platform !== facts.extension.platform);
  if (isOtherPlatform) return undefined;
  return {
    ...entry.idAt,
    severity: 'error',
    code: 'duplicate-entry',
    message: `${pluginId(entry.release)} ${version} is already in the registry, with other bytes.`,
    fix: 'Raise the version in package.json, package the extension again, and add that file.',
  };
}

export function policyRefusal(
  { plugin, version = '', facts }: Proposal,
  registry: Registry,
): Problem | undefined {
  if (!facts || blockOn(registry, [plugin], version)) return undefined;
  const { release } = deriveEntry({
    id: { ...plugin, version },
    builds: [{ url: '', facts }],
    at: wholeFile('.'),
    overlay: {
      ...registry.sourceConfigs.find((it) => pluginKey(it) === pluginKey(plugin))?.overlay,
      archives: [],
    },
    lock: registry.locks.get(pluginKey(plugin)),
  });
  const [violation] = violationsIfAdded(release, registry);
  return (
    violation && {
      ...violation.ruleAt,
      severity: 'error',
      ...refusal(plugin, [version], violation),
    }
  );
}

/** Warns if editors will not get the archive that was just added, or will get it in the place of a source's releases. */
export function warningsAfterAdding(
  decisions: Decisions,
  { plugin, version, facts }: Proposal,
): Problem[] {
  if (!facts) return [];

  const own = decisions.releases.filter((it) => pluginKey(it.release) === pluginKey(plugin));
  const added = own.find((it) => hashesOf(it.release).includes(facts.sha256));
  if (!added) return [];
  const { entry, reason, evidence } = added;
  const subject = `${pluginId(entry.release)} ${version ?? ''}`;
  const found = new Problems();
  if (reason === 'pin' && evidence.pin)
    found.warning(evidence.pin.at, {
      code: 'held-back',
      message: `${subject} is held back, because this file pins ${evidence.pin.version}.`,
      fix: `To offer it to editors, write ${version ?? ''} here, or delete this file.`,
    });

  const isSameId = (it: Release) =>
    sameIgnoringCase(mainArchiveOf(it)?.facts?.extension.id ?? '', facts.extension.id);
  const followed = decisions.releases.filter(
    (it) => it.entry.isLocked && isInOutput(it) && isSameId(it.release),
  );
  const isOutranking =
    added.state === 'waiting' || followed.some((it) => it.reason === 'outranked');
  if (entry.isDropped && followed.length > 0 && isOutranking)
    found.warning(entry.idAt, {
      code: 'foreign-id',
      message: `${added.state === 'waiting' ? 'Once it is approved, editors' : 'Editors'} get ${subject} from this file, and none of the source's releases (${firstFew(
        followed.map((it) => it.release.version),
        5,
      )}).`,
      fix: `To offer both, name the file in plugins/${pluginKey(plugin)}/${version ?? ''}/meta.yaml. To follow the source alone, delete it.`,
    });
  return found.list;
}
