import { PLATFORMS, UNIVERSAL } from './platforms.ts';
import type { Extension } from './schemas/lock.ts';

const BUILT_IN = /^(vscode\..*|ms-vscode\.(js-debug(-companion)?|vscode-js-profile-table))$/i;

/** Whether editors ship it, so that a dependency on it needs no entry. */
export function isBuiltIn(id: string): boolean {
  return BUILT_IN.test(id);
}

export interface Need {
  readonly id: string;
  /** An extension does not start without a dependency. It does without a member of its pack. */
  readonly isRequired: boolean;
}

/** What has to be installed with an extension and does not come with the editor. */
export function needsOf({ dependencies, pack }: Extension): Need[] {
  return [
    ...dependencies.map((id) => ({ id, isRequired: true })),
    ...pack.filter((id) => !dependencies.includes(id)).map((id) => ({ id, isRequired: false })),
  ].filter(({ id }) => !isBuiltIn(id));
}

export function describeNeed(by: string, { id, isRequired }: Need): string {
  return isRequired ? `${by} depends on ${id}` : `The pack ${by} includes ${id}`;
}

/** Semver's `+build` cannot be part of a folder name in Che's API. */
export function toReleaseVersion(version: string): string {
  return version.replaceAll('+', '_');
}

/** The reverse, which is safe because semver has no underscore. Editors compare it with the manifest. */
export function toManifestVersion(version: string): string {
  return version.replace('_', '+');
}

/** Whether an editor could install it from a gallery. */
export function isForEditors({ format, platform }: Extension): boolean {
  return format === 'vsix' && [UNIVERSAL, ...PLATFORMS].includes(platform);
}

/** Says what an archive is, within the length that file systems allow. */
export function archiveFileName({ id, version, platform, format }: Extension): string {
  const target = platform === UNIVERSAL ? '' : `-${platform}`;
  return `${id.slice(0, 100)}${`-${version}${target}`.slice(-140)}.${format}`;
}
