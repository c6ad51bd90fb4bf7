import { BY_ID } from '../model/ids.ts';
import type { RemoteReference, Remote } from '../model/registry.ts';
import type { Release } from '../model/release.ts';
import type { Lock, LockedImage } from '../model/schemas/lock.ts';
import type { Spec } from '../model/schemas/spec.ts';
import { isWebUrl } from '../model/urls.ts';
import type { Place } from './yaml/place.ts';

/** The addresses and images in a file whose keys are those of meta.yaml. */
export function remoteOf(spec: Spec, icon: string | undefined, place: Place): Remote {
  const reference = (text: string, at: Place): RemoteReference => ({ text, at: at.location });
  const specPlace = place.at('spec');
  return {
    archives: (spec.extensions ?? [])
      .map((text, index) => reference(text, specPlace.at('extensions', index)))
      .filter(({ text }) => isWebUrl(text) || text.startsWith(BY_ID)),
    images: (['containers', 'initContainers'] as const).flatMap((key) =>
      (spec[key] ?? []).map(({ image }, index) =>
        reference(image, specPlace.at(key, index, 'image')),
      ),
    ),
    icon: icon && isWebUrl(icon) ? reference(icon, place.at('icon')) : undefined,
  };
}

export function runtimeOf(
  spec: Spec,
  lock: Lock | undefined,
): Pick<Release, 'containers' | 'initContainers' | 'endpoints' | 'workspaceEnv' | 'images'> {
  const { containers = [], initContainers = [], endpoints = [], workspaceEnv = [] } = spec;
  const isUsed = ({ image }: LockedImage) =>
    [...containers, ...initContainers].some((container) => container.image === image);
  return {
    containers,
    initContainers,
    endpoints,
    workspaceEnv,
    images: lock?.images.filter(isUsed) ?? [],
  };
}
