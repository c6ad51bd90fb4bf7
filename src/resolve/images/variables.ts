import { parseImageReference } from '../../model/images.ts';
import { UsageError } from '../../model/problem.ts';
import type { Environment } from '../../util/run-options.ts';
import { quote } from '../../util/text.ts';

const PREFIX = 'CHE_SIDECAR_CONTAINERS_REGISTRY_';

/** The parts of each image that the `CHE_SIDECAR_CONTAINERS_REGISTRY_*` variables replace. */
export interface ImageOverrides {
  readonly registry?: string;
  readonly organization?: string;
  readonly tag?: string;
}

export function readImageOverrides(env: Environment): ImageOverrides {
  function read(
    name: string,
    example: string,
    toImage: (value: string) => string,
  ): string | undefined {
    const value = env[PREFIX + name]?.trim().replace(/\/+$/, '');
    if (!value) return undefined;
    const image = parseImageReference(toImage(value));
    if (!('fault' in image) && image.registry && !image.digest) return value;
    throw new UsageError(
      `${PREFIX}${name} is ${quote(value)}, which cannot be part of an image. Write one such as ${example}.`,
    );
  }
  return {
    registry: read('URL', 'mirror.example.com:5000', (it) => `${it}/a`),
    organization: read('ORGANIZATION', 'acme', (it) => `a.b/${it}/a`),
    tag: read('TAG', '7.18.2', (it) => `a.b/a:${it}`),
  };
}
