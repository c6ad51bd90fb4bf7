// What speaks against an archive before it is copied into a registry.
import { deriveEntry } from '../load/entry-from-archives.ts';
import { anyCovers } from '../model/blocks.ts';
import { pluginId, pluginKey } from '../model/ids.ts';
import { wholeFile, type Finding, type Problem } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import { isAbovePin } from '../model/versions.ts';
import { foreseeViolations, refusal } from '../resolve/policy.ts';
import { sameIgnoringCase } from '../util/text.ts';
import type { Proposal } from './registry-editor.ts';

/** Editors that have a version never fetch it again, so other bytes under it would reach only some. */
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
  if (!facts || anyCovers(registry.blocks, plugin, version)) return undefined;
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
  const [violation] = foreseeViolations(release, registry);
  return (
    violation && {
      ...violation.ruleAt,
      severity: 'error',
      ...refusal(plugin, [version], violation),
    }
  );
}

/** It is added, but whoever adds it expects editors to get it. */
export function heldByPin({ plugin, version = '' }: Proposal, { pins }: Registry): Problem[] {
  const pin = pins.find(
    (it) => pluginKey(it) === pluginKey(plugin) && isAbovePin(version, it.version),
  );
  const finding = (pinned: string): Finding => ({
    code: 'held-back',
    message: `${pluginId(plugin)} ${version} is held back, because this file pins ${pinned}.`,
    fix: `To offer it to editors, write ${version} here, or delete this file.`,
  });
  return pin ? [{ ...pin.at, severity: 'warning', ...finding(pin.version) }] : [];
}
