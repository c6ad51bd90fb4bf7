import { posix } from 'node:path';
import { wholeFile } from '../model/problem.ts';
import type { Listing, RegistryFolder } from './folder.ts';

/** Where entries may be. If both trees hold a release, the first one's is used. */
export const PLUGIN_TREES = ['v3/plugins', 'plugins'] as const;

/** publisher/name/version, and one more so that an entry filed too deep is noticed. */
const MAX_DEPTH = 4;

export interface EntryFolder {
  readonly tree: string;
  readonly listing: Listing;
  /** The folder names below the tree: the id's, then the version. */
  readonly segments: readonly string[];
  readonly meta?: string;
  readonly chePlugin?: string;
}

export interface Discovery {
  readonly entries: EntryFolder[];
  readonly pinFiles: string[];
  /** Archives and other files that look meant for Pegboard but are not an entry. */
  readonly looseFiles: string[];
}

export function discover(folder: RegistryFolder, top: Listing, hasConfig: boolean): Discovery {
  const found: Discovery = { entries: [], pinFiles: [], looseFiles: [] };

  function visit(tree: string, segments: string[]): void {
    const listing = folder.list(posix.join(tree, ...segments));
    const meta = folder.pick(listing, 'meta.yaml');
    const chePlugin = folder.pick(listing, 'che-plugin.yaml');
    const pin = folder.pick(listing, 'latest.txt');
    const isEntry = (meta ?? chePlugin) !== undefined;
    if (isEntry) found.entries.push({ tree, listing, segments, meta, chePlugin });
    if (pin) found.pinFiles.push(pin);

    const loose = isEntry ? /\.(vsix|theia)$/i : /\.(vsix|theia|ya?ml(\.txt)?)$/i;
    for (const name of listing.files.filter((file) => loose.test(file))) {
      found.looseFiles.push(posix.join(listing.path, name));
    }
    if (segments.length >= MAX_DEPTH) return;
    for (const name of listing.folders) visit(tree, [...segments, name]);
  }

  const v3 = top.folders.includes('v3')
    ? folder.list('v3', (name) => name === 'plugins')
    : undefined;
  const trees = PLUGIN_TREES.filter((tree) =>
    (tree === 'plugins' ? top : v3)?.folders.includes('plugins'),
  );
  for (const tree of trees) visit(tree, []);

  // Building the wrong folder as an empty registry would wipe a good output.
  if (trees.length === 0 && !hasConfig && !folder.isBlank()) {
    folder.problems.error(wholeFile('.'), {
      code: 'no-registry',
      message: 'This folder has no plugins/, v3/plugins/ or pegboard.yaml.',
      fix: 'Name the folder that holds plugins/, or create plugins/ here to start a registry.',
    });
  }
  return found;
}
