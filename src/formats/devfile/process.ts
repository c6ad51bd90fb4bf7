import { unlessEmpty } from '../../util/collections.ts';
import type { Release } from '../../model/release.ts';
import type { Container } from '../../model/schemas/spec.ts';

/**
 * The fields of a container that DevWorkspace formats spell as meta.yaml does. Those formats have no
 * workspace-wide variables, so each of the plug-in's containers gets them.
 */
export function processOf(container: Container, { workspaceEnv }: Pick<Release, 'workspaceEnv'>) {
  const env = new Map([...workspaceEnv, ...(container.env ?? [])].map((it) => [it.name, it.value]));
  return {
    image: container.image,
    command: container.command,
    args: container.args,
    env: unlessEmpty([...env].map(([name, value]) => ({ name, value }))),
    memoryLimit: container.memoryLimit,
    memoryRequest: container.memoryRequest,
    cpuLimit: container.cpuLimit,
    cpuRequest: container.cpuRequest,
  };
}
