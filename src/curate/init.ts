import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { treesIn } from '../load/discover.ts';
import { RegistryFolder } from '../load/folder.ts';
import { Problems, UsageError } from '../model/problem.ts';
import { jsonSchemaOf, type SchemaName } from '../protocols/json-schema.ts';
import { toJson } from '../protocols/serialize.ts';
import { VERSION } from '../store/installation.ts';
import { createFile } from './create-file.ts';
import { fillTemplate } from './templates.ts';

export interface InitOptions {
  /** Whose workflows to write. Default: `gitlab` if the folder has a `.gitlab-ci.yml`, else `github`. */
  readonly ci?: 'github' | 'gitlab' | 'none';
}

export interface InitResult {
  /** Both relative to the folder. */
  readonly written: readonly string[];
  readonly kept: readonly string[];
}

/** Each file's template. Those have no dot in front, because npm leaves some such files out. */
const WORKFLOWS = {
  github: {
    '.github/workflows/check.yml': 'github-check.yml',
    '.github/workflows/refresh.yml': 'github-refresh.yml',
    '.github/workflows/deploy.yml': 'github-deploy.yml',
    '.pegboard/refresh.sh': 'refresh.sh',
    '.pegboard/propose.sh': 'github-propose.sh',
  },
  gitlab: {
    '.gitlab-ci.yml': 'gitlab-ci.yml',
    '.pegboard/refresh.sh': 'refresh.sh',
    '.pegboard/propose.sh': 'gitlab-propose.sh',
  },
  none: {},
};

const HINTS: readonly (readonly [SchemaName, glob: string])[] = [
  ['pegboard', 'pegboard.yaml'],
  ['source', 'plugins/**/source.yaml'],
  ['meta', 'plugins/**/meta.yaml'],
  ['devfile', 'plugins/**/devfile.yaml'],
  ['project-types-yaml', 'project-types.yaml'],
];

const schemaPath = (name: SchemaName) => `.pegboard/schemas/${name}.schema.json`;

/** Starts a registry, or gives an existing one what it lacks. No file is replaced. */
export function init(path: string, options: InitOptions = {}): InitResult {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && !stats.isDirectory()) throw new UsageError(`"${path}" is a file. Name a folder.`);
  const folder = stats && new RegistryFolder(path, new Problems());
  const top = folder?.list('');
  const config = top && folder?.pick(top, 'pegboard.yaml');
  const hasEntries = folder && top && treesIn(folder, top).length > 0;
  const { ci = existsSync(join(path, '.gitlab-ci.yml')) ? 'gitlab' : 'github' } = options;

  const templates: Record<string, string> = {
    [config ?? 'pegboard.yaml']: 'pegboard.yaml',
    ...(!hasEntries && { 'plugins/README.md': 'plugins.md' }),
    '.gitignore': 'gitignore',
    ...WORKFLOWS[ci],
  };
  const hints = Object.fromEntries(HINTS.map(([name, glob]) => [`./${schemaPath(name)}`, glob]));
  const files = [
    ...Object.entries(templates).map(
      ([file, name]) => [file, fillTemplate(name, { VERSION })] as const,
    ),
    ['.vscode/settings.json', toJson({ 'yaml.schemas': hints })] as const,
    ...HINTS.map(([name]) => [schemaPath(name), toJson(jsonSchemaOf(name))] as const),
  ];
  const result = { written: [] as string[], kept: [] as string[] };
  for (const [file, text] of files)
    result[createFile(join(path, file), text) ? 'written' : 'kept'].push(file);
  return result;
}
