import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ignoringErrors } from '../../../util/ignoring-errors.ts';
import { STANDARD_INPUT } from '../read-input.ts';
import { homeFolder } from '../../../util/home.ts';

/** The project's folder, as dev containers, workspaces and Gitpod write it. */
const PROJECT =
  /^(\$\{(container|local)?workspace(Folder|Root)\}|\/workspaces?\/[^/]+(?=\/)|\/workspaces?(?=\/))\//i;
const HOME = /^(~|\$HOME|\$\{(HOME|userHome|localEnv:HOME)\}|%USERPROFILE%|\$env:USERPROFILE)\//;
const SETTINGS_FOLDER = /[/\\](\.vscode|\.devcontainer([/\\][^/\\]+)?)$/;

/** The paths that the tool which owns `list` could mean, the likeliest first. */
export function candidatePaths(written: string, list: string): string[] {
  const path = withoutScheme(written).replaceAll('\\', '/');
  // On Windows, a mere look at //host/share signs in to that host.
  if (path.startsWith('//')) return [];
  if (HOME.test(path)) return [join(homeFolder(), path.replace(HOME, ''))];

  const folder = list === STANDARD_INPUT ? resolve() : dirname(resolve(list));
  const project = folder.replace(SETTINGS_FOLDER, '');
  const bases = project === folder ? [folder, resolve()] : [project, folder];
  const spellings = [...(path.startsWith('${') ? [] : [path]), path.replace(PROJECT, '')];
  return [...new Set(spellings.flatMap((it) => bases.map((base) => resolve(base, it))))];
}

function withoutScheme(text: string): string {
  // An invalid address is tried as a path.
  const path = /^file:\//i.test(text) ? ignoringErrors(() => fileURLToPath(text)) : undefined;
  return path ?? text.replace(/^file:(\/\/(?=[.$]))?/i, '');
}

export function isFile(path: string): boolean {
  return ignoringErrors(() => statSync(path).isFile()) ?? false;
}
