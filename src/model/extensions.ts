import { engineAccepts } from './engines.ts';
import { PLATFORMS, UNIVERSAL } from './platforms.ts';
import type { Extension } from './schemas/lock.ts';

const BUILT_IN = /^(vscode\..*|ms-vscode\.(js-debug(-companion)?|vscode-js-profile-table))$/i;

/** The first version of VS Code that ships each of these. */
const BUILT_IN_FROM = new Map([['github.copilot-chat', '1.116.0']]);

/** Whether all editors ship this extension, as they do `vscode.git`. A dependency on it needs no entry. */
export function isBuiltIn(id: string): boolean {
  return BUILT_IN.test(id);
}

/** Whether this version of VS Code ships the extension. */
export function isBuiltInto(editorVersion: string, id: string): boolean {
  const from = BUILT_IN_FROM.get(id.toLowerCase());
  return isBuiltIn(id) || (from !== undefined && engineAccepts(`>=${from}`, editorVersion));
}

export interface Need {
  readonly id: string;
  /** True for a dependency, without which the extension does not start. False for a pack member. */
  readonly isRequired: boolean;
}

/** What has to be installed with an extension and does not come with the editor. */
export function needsOf({
  dependencies,
  pack,
}: Readonly<Record<'dependencies' | 'pack', readonly string[]>>): Need[] {
  return [
    ...dependencies.map((id) => ({ id, isRequired: true })),
    ...pack.filter((id) => !dependencies.includes(id)).map((id) => ({ id, isRequired: false })),
  ].filter(({ id }) => !isBuiltIn(id));
}

export function describeNeed(by: string, { id, isRequired }: Need): string {
  return isRequired ? `${by} depends on ${id}` : `The pack ${by} includes ${id}`;
}

/** `1.0.0+build` becomes `1.0.0_build`, because a folder name in Che's API cannot have a `+`. */
export function toReleaseVersion(version: string): string {
  return version.replaceAll('+', '_');
}

/** Undoes `toReleaseVersion`, for editors, which compare with the manifest. Semver has no underscore. */
export function toManifestVersion(version: string): string {
  return version.replace('_', '+');
}

/** Whether an editor could install this extension from a gallery. */
export function isForEditors({ format, platform }: Extension): boolean {
  return format === 'vsix' && [UNIVERSAL, ...PLATFORMS].includes(platform);
}

/** A name such as `acme.tool-1.0.0-linux-x64.vsix`, cut to the length that file systems allow. */
export function archiveFileName({ id, version, platform, format }: Extension): string {
  const target = platform === UNIVERSAL ? '' : `-${platform}`;
  return `${id.slice(0, 100)}${`-${version}${target}`.slice(-140)}.${format}`;
}
