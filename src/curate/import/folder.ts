// What there is to import in a folder: a copy of Che's registry, or archives as code-marketplace keeps them.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CATALOG_FILE } from '../../load/discover.ts';
import { paths as outputPaths } from '../../model/paths.ts';
import { compareText } from '../../util/text.ts';

export interface FolderContents {
  /** Catalogs and entries, each to be imported as if it had been named. */
  readonly files: string[];
  /** Each `latest.txt` and `source.yaml`, which belong to a plug-in as a whole. */
  readonly pluginFiles: string[];
  /** Those that belong to no entry. */
  readonly archives: string[];
}

const ENTRY_FILES = ['meta.yaml', 'che-plugin.yaml', 'devfile.yaml'];
const MAX_DEPTH = 8;

export function listFolder(top: string): FolderContents {
  const found: FolderContents = { files: [], pluginFiles: [], archives: [] };

  function visit(folder: string, segments: readonly string[]): void {
    const items = readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .sort((a, b) => compareText(a.name, b.name));
    const names = items.filter((it) => !it.isDirectory()).map((it) => it.name);
    // Built output has entries too, but those were made from the ones that are wanted.
    if (names.includes(outputPaths.manifest)) return;
    const paths = (pattern: RegExp) =>
      names.filter((it) => pattern.test(it)).map((it) => join(folder, it));
    const isInTree = segments.includes('plugins') || /(^|[/\\])plugins$/.test(top);
    if (segments.length === 0) found.files.push(...paths(CATALOG_FILE));
    if (isInTree) found.pluginFiles.push(...paths(/^(latest\.txt|source\.yaml)$/));
    // A devfile at the top of a repository describes the workspace for working on that.
    const entry = ENTRY_FILES.find(
      (it) => names.includes(it) && (isInTree || (it !== 'devfile.yaml' && segments.length === 0)),
    );
    if (entry) found.files.push(join(folder, entry));
    else found.archives.push(...paths(/\.(vsix|theia)$/i));
    // code-marketplace unpacks each archive beside it, and what lies in there is a part of that extension.
    if (names.includes('extension.vsixmanifest') || segments.length >= MAX_DEPTH) return;
    for (const { name } of items.filter((it) => it.isDirectory()))
      visit(join(folder, name), [...segments, name]);
  }

  visit(top, []);
  // An entry of an offline build names its archives under resources/, and brings them along.
  const isOwn = (path: string) =>
    found.files.length === 0 || !/[/\\]resources[/\\]/.test(path.slice(top.length));
  return { ...found, archives: found.archives.filter(isOwn) };
}
