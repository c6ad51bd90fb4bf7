import { lstatSync, realpathSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import { withPackage } from '../archive/package.ts';
import { discover, type EntryFolder, type SourceFile } from '../load/discover.ts';
import type { RegistryFolder } from '../load/folder.ts';
import { attempt, Fault } from '../model/fault.ts';
import { extensionKey, pluginKey, splitExtensionId } from '../model/ids.ts';
import type { Overlay, Registry } from '../model/registry.ts';

/** A file of the registry folder, and the plug-in that it makes or pins, as `publisher.name` in lower case. */
export interface PluginFile {
  readonly path: string;
  readonly id: string;
}

/**
 * Every file that makes a plug-in, also those that cannot be read or that another outranks. They come in an order
 * in which they can be deleted: a pin is last, so that what it holds back is never let out.
 */
export async function listPluginFiles(
  folder: RegistryFolder,
  registry: Registry,
): Promise<PluginFile[]> {
  const found = discover(folder, folder.list(''), true);
  const idsByFile = new Map(
    registry.entries.map(({ release }) => [release.file, extensionKey(release)]),
  );
  const dropped = new Set(
    registry.entries
      .filter((it) => it.isDropped)
      .flatMap(({ release }) => release.archives.map((it) => it.file?.source)),
  );
  const ofEntry = ({ listing, segments, meta, chePlugin, devfile, tarball }: EntryFolder) => {
    const paths = [meta, chePlugin, devfile, tarball].filter((it) => it !== undefined);
    const known = paths.map((it) => idsByFile.get(it)).find(Boolean);
    // A tarball that gave no entry may have another purpose, so it belongs to no plug-in.
    if (!known && paths[0] === tarball) return [];
    // An unreadable entry names no files, so the icons and archives beside an entry count as its own.
    const beside = listing.files
      .filter((name) => /^icon\.\w+$|\.(vsix|theia)$/i.test(name))
      .map((name) => posix.join(listing.path, name))
      .filter((path) => !dropped.has(realpathSync(join(folder.root, path))));
    return [...beside, ...paths].map((path) => ({
      path,
      id: known ?? extensionKey(segments.slice(0, -1).join('/')),
    }));
  };
  const ofFolder = ({ path, segments }: SourceFile) => ({
    path,
    id: extensionKey(segments.join('/')),
  });

  const entries = found.entries.flatMap(ofEntry);
  const pins = found.pins.map((pin) => {
    const beside = entries.find(
      ({ path }) => posix.dirname(posix.dirname(path)) === pin.listing.path,
    );
    return { ...ofFolder(pin), ...(beside && { id: beside.id }) };
  });
  const archives: PluginFile[] = [];
  for (const path of found.archives) {
    const id = await attempt(() =>
      withPackage(join(folder.root, path), ({ extension }) => Promise.resolve(extension.id)),
    );
    const byFolder = posix
      .dirname(path)
      .split('/')
      .slice(path.startsWith('plugins/') ? 1 : 2)
      .slice(0, 2);
    archives.push({
      path,
      id: extensionKey(id instanceof Fault ? byFolder.join('/') : pluginKey(splitExtensionId(id))),
    });
  }
  // Archives go before the entries that name them, or one could be published by itself.
  return [
    ...archives,
    ...usedFiles(folder, registry, found.archives),
    ...entries,
    ...found.sources.map(ofFolder),
    ...pins,
  ];
}

/** The archives and icons in the registry folder that entries and sources use. */
export function usedFiles(
  { root }: RegistryFolder,
  { entries, sourceConfigs }: Registry,
  archives: readonly string[] = [],
): PluginFile[] {
  const users = [
    ...entries.map((it) => it.release),
    ...sourceConfigs.map((it) => ({ ...it, ...it.overlay })),
  ];
  const sourcesOf = ({ archives: own = [], icon }: Overlay) =>
    [...own, icon].flatMap((it) => it?.file?.source ?? []);
  const links = archives.filter((path) => lstatSync(join(root, path)).isSymbolicLink());
  return users.flatMap((user) =>
    sourcesOf(user)
      .flatMap((source) => [
        ...links.filter((it) => realpathSync(join(root, it)) === source),
        relative(root, source).replaceAll(sep, '/'),
      ])
      .map((path) => ({ path, id: extensionKey(user) })),
  );
}
