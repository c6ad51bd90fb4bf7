import { join } from 'node:path';
import { readDefinitionText } from '../../archive/definition.ts';
import { attempt, Fault } from '../../model/fault.ts';
import { wholeFile } from '../../model/problem.ts';
import type { EntryFolder } from '../discover.ts';
import type { RegistryFolder } from '../folder.ts';
import type { Locks } from '../locks.ts';
import { SourceText } from '../source-text.ts';
import type { Place } from '../yaml/place.ts';
import { hasKey, parseYaml, readYaml } from '../yaml/read.ts';
import { checkSpec } from '../checks/spec.ts';
import { ifNamedRightly, type Format } from './detect.ts';
import { readDefinition, readStandaloneChePlugin, type Definition } from './che-plugin.ts';
import { readDevfile } from './devfile.ts';
import type { Draft } from './draft.ts';
import { readMetaV1 } from './meta-v1.ts';
import { readMetaV2 } from './meta-v2.ts';

/** Chooses the format of an entry. This is the last step that knows there are several. */
export async function readDraft(
  folder: RegistryFolder,
  entry: EntryFolder,
  locks: Locks,
): Promise<Draft | undefined> {
  const read = (path: string, name: Format) => ifNamedRightly(readYaml(folder, path), name);
  if (entry.devfile !== undefined && (entry.meta ?? entry.chePlugin) === undefined) {
    const place = read(entry.devfile, 'devfile.yaml');
    return place && readDevfile(place, entry.segments);
  }
  const meta = entry.meta === undefined ? undefined : read(entry.meta, 'meta.yaml');
  const needsTarball = entry.meta === undefined || (meta !== undefined && !hasKey(meta, 'spec'));
  let chePlugin: Place | undefined;
  if (entry.chePlugin) chePlugin = read(entry.chePlugin, 'che-plugin.yaml');
  else if (entry.tarball && needsTarball) chePlugin = await readTarball(folder, entry.tarball);
  if (entry.meta === undefined) {
    return chePlugin && readStandaloneChePlugin(chePlugin, entry.segments);
  }
  const definition = chePlugin && readDefinition(chePlugin);
  if (!meta) return undefined;
  // An unreadable che-plugin.yaml has had its error; its containers are not also "missing".
  if (entry.chePlugin !== undefined && !chePlugin) meta.at('spec').silence();
  return readMeta(meta, definition, entry.segments, locks);
}

export function readMeta(
  meta: Place,
  definition: Definition | undefined,
  folders: readonly string[],
  locks: Locks,
): Draft {
  return isV1(meta) ? readMetaV1(meta, definition, folders, locks) : readMetaV2(meta, definition);
}

/** The devfile.yaml beside another file that defines the entry. One that cannot be served is ignored with a warning. */
export function readDevfileBeside(
  folder: RegistryFolder,
  entry: EntryFolder,
  draft: Draft,
): Draft | undefined {
  if (entry.devfile === undefined || draft.devfile) return undefined;
  const { list } = folder.problems;
  const before = list.length;
  const place = draft.type === 'VS Code extension' ? undefined : readYaml(folder, entry.devfile);
  const devfile = place && readDevfile(place, entry.segments);
  if (devfile) checkSpec(devfile);
  const error = list.slice(before).find((it) => it.severity === 'error');
  if (devfile && !error) return devfile;
  list.length = before;
  folder.problems.warning(error ?? wholeFile(entry.devfile), {
    code: 'ignored-file',
    message: `This file is ignored. ${error?.message ?? 'A VS Code extension has no devfile.'}`,
    fix: error ? `${error.fix} Or delete this file.` : 'Delete it.',
  });
  return undefined;
}

/** Reads the che-plugin.yaml in a tarball. A failure is only a warning: the file may have another purpose. */
async function readTarball(folder: RegistryFolder, path: string): Promise<Place | undefined> {
  const { source = join(folder.root, path) } = folder.find(path) ?? {};
  const text = await attempt(() => readDefinitionText(source));
  if (!(text instanceof Fault)) return parseYaml(new SourceText(path, text), folder.problems);
  folder.problems.warning(wholeFile(path), text.about('This file is ignored'));
  return undefined;
}

/** A v2 file that lacks `apiVersion` is still told apart by its `spec`, or by having no `id`. */
function isV1(meta: Place): boolean {
  if (hasKey(meta, 'apiVersion') || hasKey(meta, 'spec')) return false;
  return ['id', 'url', 'attributes'].some((key) => hasKey(meta, key));
}
