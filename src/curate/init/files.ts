// What `init` and its upgrade both know of the files that they write.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { jsonSchemaOf, type SchemaName } from '../../formats/json-schema.ts';
import { toJson } from '../../formats/serialize.ts';
import { CI_KINDS, workflowsFor, type CiKind } from './workflows.ts';

export type InitFile = readonly [path: string, content: string | Uint8Array];

export const TARBALL = '.pegboard/pegboard.tgz';

const INSTALLS_BY_NAME = /^[^#\n]*[\s"']pegboard-registry@/m;

export const HINTS: readonly (readonly [SchemaName, glob: string])[] = [
  ['pegboard', 'pegboard.yaml'],
  ['source', 'plugins/**/source.yaml'],
  ['meta', 'plugins/**/meta.yaml'],
  ['devfile', 'plugins/**/devfile.yaml'],
  ['project-types-yaml', 'project-types.yaml'],
];

export const schemaPath = (name: SchemaName) => `.pegboard/schemas/${name}.schema.json`;

export const schemaFiles = () =>
  HINTS.map(([name]): InitFile => [schemaPath(name), toJson(jsonSchemaOf(name))]);

export function ciIn(path: string): CiKind[] {
  const signs = {
    gitlab: '.gitlab-ci.yml',
    gitea: '.gitea/workflows',
    github: '.github/workflows',
  };
  return CI_KINDS.toReversed().filter((ci) => ci !== 'none' && existsSync(join(path, signs[ci])));
}

/** Git may have changed its line ends. */
export function readWritten(path: string, file: string): string {
  return readFileSync(join(path, file), 'utf8').replaceAll('\r\n', '\n');
}

/** Node versions compress the same tar to different bytes. */
export function isCurrent(path: string, [file, content]: InitFile): boolean {
  try {
    return typeof content === 'string'
      ? readWritten(path, file) === content
      : gunzipSync(readFileSync(join(path, file))).equals(gunzipSync(content));
  } catch {
    return false;
  }
}

/** Whoever publishes that name on npm would run code in these. */
export function unsafeWorkflows(path: string): string[] {
  return Object.keys({ ...workflowsFor('github'), ...workflowsFor('gitlab') })
    .filter((file) => statSync(join(path, file), { throwIfNoEntry: false })?.isFile())
    .filter((file) => INSTALLS_BY_NAME.test(readFileSync(join(path, file), 'utf8')))
    .map(
      (file) =>
        `${file} installs "pegboard-registry" by its name, which anyone may publish. Run "pegboard init", and set PEGBOARD_PACKAGE in that file to ./${TARBALL}.`,
    );
}

export interface InitResult {
  /** Both relative to the folder. */
  readonly written: readonly string[];
  readonly kept: readonly string[];
  /** Only after `upgrade`: the scripts that nothing calls any more, and so were deleted. */
  readonly removed?: readonly string[];
  /** Only after `upgrade`: for each edited file, a unified diff from it to what this Pegboard would write. */
  readonly differences?: readonly string[];
  /** What is amiss with the kept files, each with its fix. */
  readonly warnings: readonly string[];
}
