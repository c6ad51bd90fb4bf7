import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { PLUGIN_TREES } from '../load/discover.ts';
import { isInside, RegistryFolder } from '../load/folder.ts';
import { LOCK_FOLDER } from '../model/lock.ts';
import { paths } from '../model/paths.ts';
import { Problems, UsageError } from '../model/problem.ts';
import { RECORDS_FOLDER, REVIEWS_FOLDER } from '../model/review.ts';
import { requireBaseUrl } from '../model/urls.ts';
import { readImageOverrides } from '../resolve/images/variables.ts';
import type { CatalogOptions } from '../resolve/resolve-catalog.ts';
import type { Environment } from '../util/run-options.ts';
import type { BuildOptions } from './options.ts';

const LONGEST_REVISION = 200;
/** With what else breaks or reorders a line, and the half characters that UTF-8 cannot hold. */
const CONTROLS = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}\p{Cs}]/u;

/** A build's options, checked and with their defaults filled in. */
export interface BuildJob extends BuildOptions {
  /** The registry's real path. */
  readonly root: string;
  readonly out: string;
  readonly env: Environment;
  /** What the options and the environment change in the catalog. */
  readonly overrides: CatalogOptions;
}

/** It refuses the options that no build could use. */
export function toJob(registry: string, options: BuildOptions): BuildJob {
  const { out = 'out', baseUrl, mirror, assembly, keepGoing, env = process.env } = options;
  const { root } = new RegistryFolder(registry, new Problems());
  assertApart(root, out);
  const overrides = {
    baseUrl: baseUrl ? requireBaseUrl(baseUrl) : undefined,
    mirror,
    assembly,
    keepGoing,
    revision: options.revision === undefined ? undefined : requireRevision(options.revision),
    images: readImageOverrides(env),
  };
  return { ...options, root, out, env, overrides };
}

function requireRevision(text: string): string {
  const refuse = (fault: string) =>
    new UsageError(`The revision ${fault}. Give --revision a short text, such as a commit's hash.`);
  if (text.trim() === '') throw refuse('is empty');
  if (Array.from(text).length > LONGEST_REVISION)
    throw refuse(`is over ${LONGEST_REVISION} characters long`);
  if (CONTROLS.test(text)) throw refuse('has a control character');
  return text;
}

function assertApart(root: string, out: string): void {
  const target = realPathOf(resolve(out));
  const amongEntries = [
    paths.che,
    LOCK_FOLDER,
    REVIEWS_FOLDER,
    RECORDS_FOLDER,
    ...PLUGIN_TREES,
  ].some((it) => isInside(join(root, it), target));
  if (isInside(target, root) || amongEntries) {
    throw new UsageError(
      `The output folder "${out}" would mix with the registry's own files. Choose another --out.`,
    );
  }
  if (existsSync(target) && !statSync(target).isDirectory()) {
    throw new UsageError(`"${out}" is a file. Give --out a folder.`);
  }
}

/** Follows links as far as the path exists. */
function realPathOf(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return dirname(path) === path ? path : join(realPathOf(dirname(path)), basename(path));
}
