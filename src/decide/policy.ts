// Checks one release against the policy.
import { toReleaseJson } from '../formats/records.ts';
import { extensionsOf, mainArchiveOf } from '../model/archives.ts';
import { anyCovers } from '../model/blocks.ts';
import { pluginKey, splitExtensionId } from '../model/ids.ts';
import { fullNameOf, parseImageReference } from '../model/images.ts';
import type { Policy, Violation } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import type { ContainerJson, PolicySubject } from '../model/schemas/api.ts';
import { groupBy } from '../util/collections.ts';

/** The rules that a release breaks. An archive with another publisher is also checked under that publisher. */
export function violationsOf(release: Release, { rules, except }: Policy): Violation[] {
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

/** A release as the policy sees it. Ids are in lower case, so that another spelling does not get past a rule. The containers of a devfile beside the entry follow its own. */
function subjectOf(release: Release): PolicySubject {
  // Refresh asks the policy before it reads an archive's files, so a rule may not depend on those.
  const containers = [...release.containers, ...(release.devfileContainers ?? [])];
  const json = { ...toReleaseJson({ release: { ...release, containers } }), review: undefined };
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
