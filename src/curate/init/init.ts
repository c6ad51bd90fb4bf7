import { statSync } from 'node:fs';
import { join } from 'node:path';
import { toJson } from '../../formats/serialize.ts';
import { treesIn } from '../../load/discover.ts';
import { RegistryFolder } from '../../load/folder.ts';
import { Problems, UsageError } from '../../model/problem.ts';
import { readPackaged } from '../../util/installation.ts';
import { createFile } from '../../util/write-file.ts';
import {
  ciIn,
  HINTS,
  isCurrent,
  schemaFiles,
  schemaPath,
  TARBALL,
  unsafeWorkflows,
  type InitFile,
  type InitResult,
} from './files.ts';
import { packOwnPackage } from './own-package.ts';
import { upgrade } from './upgrade.ts';
import { supportFor, workflowsFor, type CiKind } from './workflows.ts';

export interface InitOptions {
  /** Whose workflows to write. Default: the CI whose files the folder has, else `github`. */
  readonly ci?: CiKind;
  /** Replaces the tarball, the schemas, and the workflows and scripts that no one has edited, with this Pegboard's. */
  readonly upgrade?: boolean;
}

/** Starts a registry, or gives an existing one what it lacks. Only `upgrade` replaces a file. */
export function init(path: string, options: InitOptions = {}): InitResult {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && !stats.isDirectory()) throw new UsageError(`"${path}" is a file. Name a folder.`);
  if (options.upgrade) return upgrade(path);
  const folder = stats && new RegistryFolder(path, new Problems());
  const top = folder?.list('');
  const config = top && folder?.pick(top, 'pegboard.yaml');
  const hasEntries = folder && top && treesIn(folder, top).length > 0;
  const { ci = ciIn(path)[0] ?? 'github' } = options;

  const templates: Record<string, string> = {
    [config ?? 'pegboard.yaml']: 'pegboard.yaml',
    ...(!hasEntries && { 'plugins/README.md': 'plugins.md' }),
    '.gitignore': 'gitignore',
    '.gitattributes': 'gitattributes',
  };
  const hints = Object.fromEntries(HINTS.map(([name, glob]) => [`./${schemaPath(name)}`, glob]));
  const generated = schemaFiles();
  if (ci !== 'none') generated.push([TARBALL, packOwnPackage()]);
  const files: InitFile[] = [
    ...Object.entries(templates).map(([file, name]): InitFile => [
      file,
      readPackaged(`templates/${name}`),
    ]),
    ...Object.entries({ ...workflowsFor(ci), ...supportFor(ci) }),
    ['.vscode/settings.json', toJson({ 'yaml.schemas': hints })],
    ...generated,
  ];
  const result = { written: [] as string[], kept: [] as string[], warnings: unsafeWorkflows(path) };
  for (const [file, content] of files)
    result[createFile(join(path, file), content) ? 'written' : 'kept'].push(file);
  if (!generated.every((file) => isCurrent(path, file)))
    result.warnings.push(
      'What is under .pegboard/ comes from another version of Pegboard. To move to this one, run "pegboard init --upgrade".',
    );
  return result;
}
