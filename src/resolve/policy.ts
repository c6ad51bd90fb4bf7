import { extensionsOf, mainArchiveOf } from '../model/archives.ts';
import { anyCovers } from '../model/blocks.ts';
import { needsOf } from '../model/extensions.ts';
import type { Plugin } from '../model/catalog.ts';
import { groupBy } from '../util/collections.ts';
import { fullNameOf, parseImageReference } from '../model/images.ts';
import { pluginId, pluginKey, releaseId, splitExtensionId, type PluginName } from '../model/ids.ts';
import { Problems, wholeFile, type Finding } from '../model/problem.ts';
import type { Policy, Registry, Violation } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import type { ContainerJson, PolicySubject } from '../model/schemas/api.ts';
import { toReleaseJson } from '../formats/records.ts';
import { relocateImages } from './images/relocate.ts';

/** Holds every release, as it would be published, to the curator's rules. */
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

/** What the policy would say of a release that is not in the registry yet, once it was. */
export function foreseeViolations(
  release: Release,
  registry: Registry,
  policy = registry.policy,
): Violation[] {
  if (!policy) return [];
  const dependencies = extensionsOf(release)
    .flatMap(needsOf)
    .map((need) => ({ ...need, plugin: splitExtensionId(need.id) }));
  const linked = { ...release, dependencies };
  const plugin = {
    publisher: release.publisher,
    name: release.name,
    latest: linked,
    releases: [linked],
  };
  const [moved = plugin] = relocateImages([plugin], registry, {}, new Problems()).plugins;
  return violationsOf(moved.latest, policy);
}

/** For releases that `refresh` or `add` leaves out. `otherwise` is another way to end the problem. */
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

/** An archive may have another publisher than its plug-in, and editors see the archive's. Each has to pass. */
function violationsOf(release: Release, { rules, except }: Policy): Violation[] {
  if (anyCovers(except, release, release.version)) return [];
  // Several builds of one version usually break a rule alike.
  const policy = (it: PolicySubject) =>
    [
      ...groupBy(
        rules.flatMap(({ check }) => check(it)),
        ({ message }) => message,
      ).values(),
    ].map(([first]) => first);
  const subject = subjectOf(release);
  const own = policy(subject);
  const byPublisher = groupBy(extensionsOf(release), ({ id }) =>
    splitExtensionId(id).publisher.toLowerCase(),
  );
  byPublisher.delete(subject.publisher);
  const ofArchives = [...byPublisher].flatMap(([publisher, [{ id }]]) =>
    policy({ ...subject, publisher })
      .filter(({ message }) => !own.some((it) => it.message === message))
      .map((it) => ({ ...it, message: `in its archive ${id}, ${it.message}` })),
  );
  return [...own, ...ofArchives];
}

/** In lower case, so that another spelling of an id does not get past a rule. */
function subjectOf(release: Release): PolicySubject {
  // Refresh asks the policy before it reads an archive's files, so a rule may not depend on those.
  const json = { ...toReleaseJson({ release }), review: undefined };
  return {
    ...json,
    id: pluginKey(release),
    publisher: release.publisher.toLowerCase(),
    name: release.name.toLowerCase(),
    license: mainArchiveOf(release)?.facts?.extension.license,
    containers: json.containers.map(withImageParts),
    initContainers: json.initContainers.map(withImageParts),
  };
}

function withImageParts(container: ContainerJson): PolicySubject['containers'][number] {
  const image = parseImageReference(container.image);
  if ('fault' in image) return { ...container, registry: '' };
  const [registry = ''] = fullNameOf(image).split('/');
  return { ...container, registry, tag: image.digest ? undefined : (image.tag ?? 'latest') };
}
