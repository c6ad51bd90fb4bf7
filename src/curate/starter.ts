import { isIdPart, kubernetesName, parseReference, splitExtensionId } from '../model/ids.ts';
import { parseImageReference } from '../model/images.ts';
import { UsageError } from '../model/problem.ts';
import { quote } from '../util/text.ts';
import type { Proposal, RegistryEditor } from './registry-editor.ts';
import { fillTemplate } from './templates.ts';

const FILES = { sidecar: 'meta.yaml', editor: 'devfile.yaml' };
export type StarterKind = keyof typeof FILES;

/** A commented entry that passes `check` as it is. */
export function proposeStarter(
  kind: StarterKind,
  target: string,
  image: string | undefined,
  registryEditor: RegistryEditor,
): Proposal {
  const { plugin: id = '', version = '1.0.0' } = parseReference(target) ?? {};
  const [publisher = '', name] = id.split('/');
  const plugin = registryEditor.spell(
    name === undefined ? splitExtensionId(id) : { publisher, name },
  );
  if (![plugin.publisher, plugin.name, version].every(isIdPart))
    throw new UsageError(
      `${quote(target)} cannot be an id. Write publisher/name, and after "@" a version.`,
    );
  const container = kubernetesName(plugin.name);
  const content = fillTemplate(`${kind}.yaml`, {
    PUBLISHER: plugin.publisher,
    NAME: plugin.name,
    VERSION: version,
    CONTAINER: container,
    IMAGE: requireImage(image ?? `registry.example.com/${container}:${version}`),
  });
  return { plugin, version, name: `${version}/${FILES[kind]}`, content };
}

export function requireImage(image: string): string {
  const reference = parseImageReference(image);
  if ('fault' in reference)
    throw new UsageError(`${quote(image)} is not an image reference: ${reference.fault}.`);
  return image;
}
