import { posix } from 'node:path';
import { wholeFile } from '../model/problem.ts';
import type { Listing, RegistryFolder } from './folder.ts';

/** Where entries may be. If both trees hold a release, the first one's is used. */
export const PLUGIN_TREES = ['v3/plugins', 'plugins'] as const;

/** The files from which later versions of Che's registry made their entries. */
export const CATALOG_FILE = /^(che-(theia-plugins|plugins|editors)\.ya?ml|openvsx-sync\.json)$/i;

/** publisher/name/version, and one more so that an entry filed too deep is noticed. */
const MAX_ENTRY_DEPTH = 4;
/** Archives may lie anywhere. This only ends a walk through folders that link to each other. */
const MAX_DEPTH = 16;

export interface EntryFolder {
  readonly tree: string;
  readonly listing: Listing;
  /** The folder names below the tree: the id's, then the version. */
  readonly segments: readonly string[];
  readonly meta?: string;
  readonly chePlugin?: string;
  readonly devfile?: string;
  /** A `.tar.gz` that may carry the che-plugin.yaml. Without `meta`, its folder says nothing. */
  readonly tarball?: string;
}

export interface SourceFile {
  readonly path: string;
  readonly listing: Listing;
  readonly segments: readonly string[];
}

export interface Discovery {
  readonly entries: EntryFolder[];
  readonly sources: SourceFile[];
  readonly pins: SourceFile[];
  readonly archives: string[];
  /** YAML files that look meant for Pegboard but have no name that it knows. */
  readonly looseFiles: string[];
}

export function discover(folder: RegistryFolder, top: Listing, hasConfig: boolean): Discovery {
  const found: Discovery = { entries: [], sources: [], pins: [], archives: [], looseFiles: [] };

  function visit(tree: string, segments: string[]): void {
    const listing = folder.list(posix.join(tree, ...segments));
    const named = (pattern: RegExp) =>
      listing.files.filter((name) => pattern.test(name)).map((it) => posix.join(listing.path, it));
    const pick = (name: string) =>
      segments.length <= MAX_ENTRY_DEPTH ? folder.pick(listing, name) : undefined;
    const [meta, chePlugin, devfile, source, pin] = [
      'meta.yaml',
      'che-plugin.yaml',
      'devfile.yaml',
      'source.yaml',
      'latest.txt',
    ].map(pick);

    const tarballs = named(/\.(tar\.gz|tgz)$/i);
    const here = { tree, listing, segments };
    if (meta ?? chePlugin ?? devfile) {
      found.entries.push({
        ...here,
        meta,
        chePlugin,
        devfile,
        tarball: (chePlugin ?? (meta ? undefined : devfile)) ? undefined : tarballs[0],
      });
    } else {
      found.entries.push(...tarballs.map((tarball) => ({ ...here, tarball })));
      const yaml = segments.length <= MAX_ENTRY_DEPTH ? named(/\.ya?ml(\.txt)?$/i) : [];
      found.looseFiles.push(...yaml.filter((path) => path !== source));
    }
    if (source) found.sources.push({ path: source, listing, segments });
    if (pin) found.pins.push({ path: pin, listing, segments });
    found.archives.push(...named(/\.(vsix|theia)$/i));

    if (segments.length >= MAX_DEPTH) return;
    for (const name of listing.folders) visit(tree, [...segments, name]);
  }

  const trees = treesIn(folder, top);
  for (const tree of trees) visit(tree, []);

  const isEmpty = found.entries.length + found.sources.length + found.archives.length === 0;
  // A list of ids may be kept on purpose beside the sources that were made from it.
  const catalogs = folder
    .list('', CATALOG_FILE)
    .files.filter((it) => isEmpty || !it.endsWith('.json'))
    .sort();
  if (catalogs[0] !== undefined)
    folder.problems.add(isEmpty ? 'error' : 'warning', wholeFile(catalogs[0]), {
      code: 'unimported-catalog',
      message: `A build reads no catalog, so nothing in ${catalogs.join(', ')} is published by it.`,
      fix: `In this folder, run "pegboard import ${catalogs.join(' ')}". Then delete ${catalogs.length > 1 ? 'those files' : 'that file'}.`,
    });
  // Building the wrong folder as an empty registry would wipe a good output.
  else if (trees.length === 0 && !hasConfig && !folder.isBlank()) {
    folder.problems.error(wholeFile('.'), {
      code: 'no-registry',
      message: 'This folder has no plugins/, v3/plugins/ or pegboard.yaml.',
      fix: 'Name the folder that holds plugins/, or create plugins/ here to start a registry.',
    });
  }
  return found;
}

/** The trees that the registry has, as their folders are spelt. */
export function treesIn(folder: RegistryFolder, top: Listing): string[] {
  const plugins = /^plugins$/i;
  return [
    ...top.folders
      .filter((name) => /^v3$/i.test(name))
      .flatMap((v3) => folder.list(v3, plugins).folders.map((name) => `${v3}/${name}`)),
    ...top.folders.filter((name) => plugins.test(name)),
  ];
}
