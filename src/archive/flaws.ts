import { posix } from 'node:path';
import { EXTENSION_ID } from '../model/ids.ts';
import type { Extension } from '../model/schemas/lock.ts';
import { count, quote } from '../util/text.ts';
import { readContributions, settingSchemasOf, textsIn } from './contributions.ts';
import type { Package } from './package.ts';
import type { Zip } from './zip.ts';

const EDITOR_CONTAINERS = ['explorer', 'scm', 'debug', 'test', 'remote'];
const MAX_FLAWS = 10;

/** An extension's facts, with what is wrong in its contributions. None of that keeps it from installing. */
export async function withFlaws(
  { extension, manifest, hasLostTexts, root }: Package,
  zip: Zip,
): Promise<Extension> {
  const { grammars, views, viewContainers } = readContributions(manifest);
  const known = new Set([...EDITOR_CONTAINERS, ...viewContainers.map(({ id }) => id)]);
  const defaults = settingSchemasOf(manifest).filter(([, schema]) => schema.default !== undefined);
  const flaws = [
    ...(hasLostTexts
      ? ['Its package.nls.json is not valid, so editors show placeholders for its texts.']
      : []),
    ...[manifest.extensionDependencies, manifest.extensionPack]
      .flatMap(textsIn)
      .filter((id) => !EXTENSION_ID.test(id.trim()))
      .map((id) => `It asks for ${quote(id)}, which is not the id of an extension.`),
    ...grammars
      .filter(({ path }) => !zip.find(posix.join(root, path)))
      .map(({ path }) => `The grammar file ${quote(path)} is not in the archive.`),
    ...views
      .filter(({ container }) => !known.has(container))
      .map(
        ({ id, container }) =>
          `The view ${quote(id)} is in the container ${quote(container)}, which neither it nor the editor defines.`,
      ),
    ...(defaults.length > 0 ? (await import('./defaults.ts')).badDefaults(defaults) : []),
  ];
  const rest = flaws.length - MAX_FLAWS;
  return {
    ...extension,
    flaws:
      rest > 0 ? [...flaws.slice(0, MAX_FLAWS), `It has ${count(rest, 'more such flaw')}.`] : flaws,
  };
}
