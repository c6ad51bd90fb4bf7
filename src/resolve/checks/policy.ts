import { violationsOf } from '../../decide/policy.ts';
import { extensionsOf } from '../../model/archives.ts';
import type { Plugin } from '../../model/catalog.ts';
import { needsOf } from '../../model/extensions.ts';
import { pluginId, releaseId, splitExtensionId, type PluginName } from '../../model/ids.ts';
import { Problems, wholeFile, type Finding } from '../../model/problem.ts';
import type { Registry, Violation } from '../../model/registry.ts';
import type { Release } from '../../model/release.ts';
import { relocateImages } from '../images/relocate.ts';

/** Checks every release, as it would be published, against the policy. */
export function enforcePolicy(
  plugins: readonly Plugin[],
  { policy, entries }: Registry,
  problems: Problems,
): void {
  if (!policy) return;
  const byId = new Map(entries.map((entry) => [releaseId(entry.release), entry]));
  for (const release of plugins.flatMap(({ releases }) => releases)) {
    const entry = byId.get(releaseId(release));
    for (const { path, message, reason, ruleAt } of violationsOf(release, policy)) {
      problems.error(entry?.locate?.(path) ?? entry?.idAt ?? wholeFile(release.file), {
        code: 'policy-violation',
        message: `${pluginId(release)} ${release.version} breaks the policy: ${message}.`,
        fix: `${asSentence(reason)}Change it, block ${pluginId(release)}@${release.version}, or amend the rule at ${ruleAt.file}:${ruleAt.line}.`,
      });
    }
  }
}

/** The rules that a release would break if it were added to the registry. */
export function violationsIfAdded(
  release: Release,
  registry: Registry,
  policy = registry.policy,
): Violation[] {
  if (!policy) return [];
  const dependencies = extensionsOf(release)
    .flatMap(needsOf)
    .map((need) => ({ ...need, plugin: splitExtensionId(need.id) }));
  const linked = { ...release, dependencies };
  const { publisher, name } = release;
  const plugin = { publisher, name, latest: linked, releases: [linked] };
  const [moved = plugin] = relocateImages([plugin], registry, {}, new Problems()).plugins;
  return violationsOf(moved.latest, policy);
}

/** The finding for releases that the policy keeps out. `otherwise` is a second fix. */
export function refusal(
  plugin: PluginName,
  versions: readonly string[],
  { message, reason, ruleAt }: Violation,
  otherwise = '',
): Finding {
  return {
    code: 'policy-violation',
    message: `The policy refuses ${pluginId(plugin)} ${versions.join(', ')}: ${message}.`,
    fix: `${asSentence(reason)}To take it, list ${pluginId(plugin)} under "policy.except", or amend the rule at ${ruleAt.file}:${ruleAt.line}. ${otherwise}`.trimEnd(),
  };
}

function asSentence(text: string | undefined): string {
  return text?.replace(/\.?\s*$/, '. ') ?? '';
}
