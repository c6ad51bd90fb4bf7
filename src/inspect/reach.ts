import { posix } from 'node:path';
import { isObject, type JsonObject } from '../archive/package-json.ts';
import type { Member, Zip } from '../archive/zip.ts';
import { groupBy } from '../util/collections.ts';
import { isForDevelopers, isInLibrary, libraryFolderOf } from './file-names.ts';

const ENDINGS = ['', '.js', '.cjs', '.mjs', '.json', '.node', '/index.js', '/index.cjs'];
const SCRIPT_ENDING = /\.[cm]?js$/;
const PACKAGE_NAME = /^((?:@[^/]+\/)?[^/]+)\/?(.*)$/;
const IS_PATH = /[./\\]/;
const WORD = /[-\w@./\\]+/g;
/** Real archives stay far below this many comparisons of a name with a file. */
const MOST_CHECKS = 5_000_000;
const LONGEST_SPECIFIER = 1000;
/** A longer string is a document, whose words name no file to run. */
const LONGEST_NAMING = 20_000;

/**
 * The files that an extension's entry points can reach. A file is reached if a reached file imports it, names
 * it, or computes the name of a module that might be it. In doubt a file counts as reached.
 */
export class Reach {
  readonly reached = new Set<Member>();
  /** The files that are loaded as scripts, whatever their names. */
  readonly loaded = new Set<Member>();
  /** Is called when a file is imported or named, while the script that does so is being read. */
  onNamed?: (member: Member) => void;
  readonly #zip: Zip;
  readonly #root: string;
  readonly #folders: ReadonlySet<string>;
  readonly #manifests: ReadonlyMap<string, JsonObject>;
  readonly #byBaseName: ReadonlyMap<string, readonly Member[]>;
  readonly #byPackage: ReadonlyMap<string, readonly Member[]>;
  /** What has been followed already. */
  readonly #done = new Set<string>();
  /** The own files and the libraries' files, in the order in which they are to be read. */
  readonly #due = [0, 1].map(() => ({ members: [] as Member[], taken: 0 }));
  #checks = 0;

  constructor(zip: Zip, root: string, manifests: ReadonlyMap<string, JsonObject>) {
    this.#zip = zip;
    this.#root = root;
    this.#folders = new Set(zip.files.map(({ name }) => name.slice(0, name.lastIndexOf('/') + 1)));
    this.#manifests = manifests;
    this.#byBaseName = groupBy(zip.files, ({ name }) => baseNameOf(name));
    this.#byPackage = groupBy(zip.files, ({ name }) => libraryFolderOf(name));
  }

  /** The files that Node may load for a path. */
  resolve(folder: string, path: string): Member[] {
    const target = posix.join(folder, path).replace(/\/$/, '');
    const file = ENDINGS.map((ending) => this.#zip.find(target + ending)).find(Boolean);
    const { main, module, browser, exports } = this.#manifests.get(`${target}/`) ?? {};
    const ofPackage = pathsIn([
      main,
      module,
      browser,
      isSubpathMap(exports) ? exports['.'] : exports,
    ]).flatMap(
      (it) =>
        ENDINGS.map((ending) => this.#zip.find(posix.join(target, it + ending))).find(Boolean) ??
        [],
    );
    return [...(file ? [file] : []), ...ofPackage];
  }

  load(members: readonly Member[]): void {
    for (const member of members) {
      this.#reach(member);
      // Node runs a file of any name, unless it is JSON or native.
      if (this.loaded.has(member) || /\.(json|node|wasm|d\.[cm]?ts)$/.test(member.name)) continue;
      this.loaded.add(member);
      // It may have been read as data, when a string named it.
      this.#queue(member);
    }
  }

  /** Follows `require("./a")` or `import "b/c"`. */
  followImport(from: string, specifier: string): void {
    const folder = posix.dirname(from);
    if (specifier.length > LONGEST_SPECIFIER || !this.#isNew(`import ${folder} ${specifier}`))
      return;
    if (/^\.\.?(\/|$)/.test(specifier)) this.load(this.resolve(folder, specifier));
    else if (specifier.startsWith('#')) this.followComputed(from, '');
    else this.load(this.#resolveLibrary(folder, specifier));
  }

  /** Follows `require(prefix + name)`. Without a folder in its prefix, that may load anything in its package. */
  followComputed(from: string, prefix: string): void {
    const own = libraryFolderOf(from);
    const isRelative = /^\.\.?\//.test(prefix);
    const start = isRelative ? posix.join(posix.dirname(from), prefix) : own;
    if (!this.#isNew(`computed ${own} ${start}`)) return;
    this.#reachBelow(start, own, true);
    if (own !== '' || isRelative) return;
    for (const folder of this.#byPackage.keys())
      if (folder !== '') this.load(this.resolve('', folder));
  }

  /** Follows the words of a string that name a file, as `"out/server.js"` does in a call that starts it. */
  followNames(from: string, text: string): void {
    if (text.length > LONGEST_NAMING) return;
    // A plain word names a file only if it is the whole string, as in `join(folder, "server")`.
    if (!IS_PATH.test(text)) this.#followName(from, text);
    else {
      for (const word of text.match(WORD) ?? [])
        if (IS_PATH.test(word)) this.#followName(from, word);
      // In a folder that own code names, the file's name is put together elsewhere.
      const folder = text.includes('/') && `${this.#root}${toPath(text).replace(/\/$/, '')}/`;
      if (folder && this.#folders.has(folder) && !isInLibrary(from) && this.#isNew(folder))
        this.#reachBelow(folder, libraryFolderOf(folder));
    }
  }

  #followName(from: string, word: string): void {
    const path = toPath(word);
    const candidates = this.#byBaseName.get(baseNameOf(path));
    const own = candidates ? libraryFolderOf(from) : '';
    if (!candidates || !this.#isNew(`name ${own} ${word}`)) return;
    for (const member of this.#within(candidates)) {
      const { name } = member;
      const folder = libraryFolderOf(name);
      const isInScope = folder === own || (folder !== '' && namesPackage(path, name, folder));
      const fits = [name, name.replace(SCRIPT_ENDING, '')].some((it) =>
        `/${it}`.endsWith(`/${path}`),
      );
      if (isInScope && fits && (IS_PATH.test(word) || !isForDevelopers(name))) this.#reach(member);
    }
  }

  /** Reaches the scripts of a package whose paths begin with `start`, apart from its tests and perhaps its tools. */
  #reachBelow(start: string, folder: string, skipsTools = false): void {
    const tools = skipsTools
      ? pathsIn(this.#manifests.get(folder)?.bin).map((it) => posix.join(folder, it))
      : [];
    for (const member of this.#within(this.#byPackage.get(folder) ?? [])) {
      const { name } = member;
      const isCode =
        name.startsWith(start) && /\.([cm]?js|node)$/.test(name) && !tools.includes(name);
      if (isCode && !isForDevelopers(name.slice(start.lastIndexOf('/') + 1))) this.#add(member);
    }
  }

  #resolveLibrary(from: string, specifier: string): Member[] {
    const [, name = '', subpath = ''] = PACKAGE_NAME.exec(specifier) ?? [];
    if (this.#byPackage.size === 1) return [];
    for (let folder = from; ; folder = posix.dirname(folder)) {
      const home = `${posix.join(folder, 'node_modules', name)}/`;
      if (this.#byPackage.has(home))
        return [subpath, ...exportsOf(this.#manifests.get(home)?.exports, subpath)].flatMap((it) =>
          this.resolve(home, it),
        );
      if (folder === posix.dirname(folder)) return [];
    }
  }

  /** The files to go through. An archive that makes this too much work has all its files counted as reached. */
  #within(files: readonly Member[]): readonly Member[] {
    if (this.#checks > MOST_CHECKS) return [];
    this.#checks += files.length;
    if (this.#checks > MOST_CHECKS) for (const it of this.#zip.files) this.#add(it);
    return files;
  }

  #add(member: Member): void {
    if (!this.reached.has(member)) this.#queue(member);
    this.reached.add(member);
  }

  #queue(member: Member): void {
    this.#due[Number(isInLibrary(member.name))]?.members.push(member);
  }

  /** The next file to read: own files before libraries, and otherwise in the order in which they were found. */
  next(): Member | undefined {
    const due = this.#due.find(({ members, taken }) => taken < members.length);
    return due?.members[due.taken++];
  }

  #reach(member: Member): void {
    this.onNamed?.(member);
    this.#add(member);
  }

  #isNew(key: string): boolean {
    return !this.#done.has(key) && Boolean(this.#done.add(key));
  }
}

const toPath = (word: string) => word.replaceAll('\\', '/').replace(/^(\.{0,2}\/+)+/, '');
const baseNameOf = (path: string) =>
  path.slice(path.lastIndexOf('/') + 1).replace(SCRIPT_ENDING, '');

/** Whether a path has the package's name in it, as `openai/bin/cli` has and `bin/cli` has not. */
function namesPackage(path: string, file: string, folder: string): boolean {
  return path.split('/').length > file.slice(folder.length).split('/').length;
}

function isSubpathMap(exports: unknown): exports is JsonObject {
  return isObject(exports) && Object.keys(exports).some((key) => key.startsWith('.'));
}

/** The files that a package's `exports` gives for a subpath, under any condition. */
function exportsOf(exports: unknown, subpath: string): string[] {
  if (subpath === '' || !isSubpathMap(exports)) return [];
  return Object.entries(exports).flatMap(([key, targets]) => {
    const [start = '', end] = key.slice('./'.length).split('*');
    if (end === undefined) return start === subpath ? pathsIn(targets) : [];
    if (!subpath.startsWith(start) || !subpath.endsWith(end)) return [];
    const middle = subpath.slice(start.length, subpath.length - end.length);
    return pathsIn(targets).map((it) => it.replaceAll('*', middle));
  });
}

function pathsIn(value: unknown, depth = 0): string[] {
  if (typeof value === 'string') return [value];
  const isNested = typeof value === 'object' && value !== null && depth < 8;
  return isNested ? Object.values(value).flatMap((it) => pathsIn(it, depth + 1)) : [];
}
