import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { jsonSchemaOf, type SchemaName } from '../formats/json-schema.ts';
import { toJson } from '../formats/serialize.ts';
import { treesIn } from '../load/discover.ts';
import { RegistryFolder } from '../load/folder.ts';
import { Problems, UsageError } from '../model/problem.ts';
import { readPackaged } from '../util/installation.ts';
import { createFile, replaceFile } from '../util/write-file.ts';
import { packOwnPackage } from './own-package.ts';

export interface InitOptions {
  /** Whose workflows to write. Default: `gitlab` if the folder has a `.gitlab-ci.yml`, else `github`. */
  readonly ci?: 'github' | 'gitlab' | 'none';
  /** Replaces the tarball and the schemas under `.pegboard/` with this Pegboard's, and does nothing else. */
  readonly upgrade?: boolean;
}

export interface InitResult {
  /** Both relative to the folder. */
  readonly written: readonly string[];
  readonly kept: readonly string[];
  /** What is amiss with the kept files, each with its fix. */
  readonly warnings: readonly string[];
}

type File = readonly [path: string, content: string | Buffer];

const TARBALL = '.pegboard/pegboard.tgz';
const INSTALLS_BY_NAME = /^[^#\n]*[\s"']pegboard-registry@/m;

const FOR_EVERY_CI = {
  '.pegboard/.gitattributes': 'pegboard-gitattributes',
  '.pegboard/.gitignore': 'pegboard-gitignore',
  '.pegboard/refresh.sh': 'refresh.sh',
  '.pegboard/trim-cache.sh': 'trim-cache.sh',
};

/** Each file's template. Those have no dot in front, because npm leaves some such files out. */
const WORKFLOWS = {
  github: {
    '.github/workflows/check.yml': 'github-check.yml',
    '.github/workflows/refresh.yml': 'github-refresh.yml',
    '.github/workflows/deploy.yml': 'github-deploy.yml',
    ...FOR_EVERY_CI,
    '.pegboard/propose.sh': 'github-propose.sh',
    '.pegboard/netrc.sh': 'github-netrc.sh',
  },
  gitlab: {
    '.gitlab-ci.yml': 'gitlab-ci.yml',
    ...FOR_EVERY_CI,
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

const schemaFiles = () =>
  HINTS.map(([name]): File => [schemaPath(name), toJson(jsonSchemaOf(name))]);

/** Starts a registry, or gives an existing one what it lacks. Only `upgrade` replaces a file. */
export function init(path: string, options: InitOptions = {}): InitResult {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && !stats.isDirectory()) throw new UsageError(`"${path}" is a file. Name a folder.`);
  if (options.upgrade) return upgrade(path);
  const folder = stats && new RegistryFolder(path, new Problems());
  const top = folder?.list('');
  const config = top && folder?.pick(top, 'pegboard.yaml');
  const hasEntries = folder && top && treesIn(folder, top).length > 0;
  const { ci = existsSync(join(path, '.gitlab-ci.yml')) ? 'gitlab' : 'github' } = options;

  const templates: Record<string, string> = {
    [config ?? 'pegboard.yaml']: 'pegboard.yaml',
    ...(!hasEntries && { 'plugins/README.md': 'plugins.md' }),
    '.gitignore': 'gitignore',
    '.gitattributes': 'gitattributes',
    ...WORKFLOWS[ci],
  };
  const hints = Object.fromEntries(HINTS.map(([name, glob]) => [`./${schemaPath(name)}`, glob]));
  const generated = schemaFiles();
  if (ci !== 'none') generated.push([TARBALL, packOwnPackage()]);
  const files: File[] = [
    ...Object.entries(templates).map(([file, name]): File => [
      file,
      readPackaged(`templates/${name}`),
    ]),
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

function upgrade(path: string): InitResult {
  const generated = schemaFiles().filter(([file]) => existsSync(join(path, file)));
  if (existsSync(join(path, TARBALL))) generated.push([TARBALL, packOwnPackage()]);
  if (generated.length === 0)
    throw new UsageError(
      `"${path}" has nothing to upgrade. Run "pegboard init" without --upgrade.`,
    );
  const outdated = generated.filter((file) => !isCurrent(path, file));
  for (const [file, content] of outdated) replaceFile(join(path, file), content);
  return {
    written: outdated.map(([file]) => file),
    kept: generated.filter((it) => !outdated.includes(it)).map(([file]) => file),
    warnings: unsafeWorkflows(path),
  };
}

/** Git may change line ends, and Node versions compress the same tar to different bytes. */
function isCurrent(path: string, [file, content]: File): boolean {
  try {
    const bytes = readFileSync(join(path, file));
    return typeof content === 'string'
      ? String(bytes).replaceAll('\r\n', '\n') === content
      : gunzipSync(bytes).equals(gunzipSync(content));
  } catch {
    return false;
  }
}

/** Whoever publishes that name on npm would run code in these. */
function unsafeWorkflows(path: string): string[] {
  return Object.keys({ ...WORKFLOWS.github, ...WORKFLOWS.gitlab })
    .filter((file) => statSync(join(path, file), { throwIfNoEntry: false })?.isFile())
    .filter((file) => INSTALLS_BY_NAME.test(readFileSync(join(path, file), 'utf8')))
    .map(
      (file) =>
        `${file} installs "pegboard-registry" by its name, which anyone may publish. Run "pegboard init", and set PEGBOARD_PACKAGE in that file to ./${TARBALL}.`,
    );
}
