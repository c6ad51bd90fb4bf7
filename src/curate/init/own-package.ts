import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar/header';
import { globMatcher } from '../../util/glob.ts';
import { UsageError } from '../../model/problem.ts';
import { compareText } from '../../util/text.ts';
import { packagedPath, readPackaged } from '../../util/installation.ts';

interface PackageJson {
  readonly files: readonly string[];
  readonly bin: Readonly<Record<string, string>>;
}

const BLOCK = 512;
const FIXED_TIME = new Date('2000-01-01T00:00:00Z');
/** Where gzip notes the system that it ran on, and its value for "unknown". */
const GZIP_SYSTEM = { offset: 9, unknown: 255 };
/** npm packs these whatever `files` says. */
const ALWAYS_PACKED = /^(readme|licen[cs]e)(\.\w+)?$/i;
/** Only a checkout needs these. Keys with `_` are where some installers note their own paths. */
const UNWANTED_KEY = /^(scripts|devDependencies|allowScripts|_.*)$/;

/** The running Pegboard as a tarball that npm installs. It depends on the files' content alone. */
export function packOwnPackage(): Buffer {
  const manifest = JSON.parse(readPackaged('package.json')) as PackageJson;
  const commands = Object.values(manifest.bin);
  if (!commands.every((path) => existsSync(packagedPath(path))))
    throw new UsageError('This checkout of Pegboard is not compiled. Run "npm run compile" in it.');

  const fields = Object.entries(manifest).filter(([key]) => !UNWANTED_KEY.test(key));
  const manifestText = `${JSON.stringify(Object.fromEntries(fields), undefined, 2)}\n`;
  const tarball = gzipSync(
    Buffer.concat([
      ...toMember('package.json', Buffer.from(manifestText), false),
      ...packedFiles(manifest).flatMap((path) =>
        toMember(path, readFileSync(packagedPath(path)), commands.includes(path)),
      ),
      Buffer.alloc(2 * BLOCK),
    ]),
  );
  tarball[GZIP_SYSTEM.offset] = GZIP_SYSTEM.unknown;
  return tarball;
}

function packedFiles({ files }: PackageJson): string[] {
  const named = files.flatMap((pattern) =>
    pattern.includes('*')
      ? filesUnder(posix.dirname(pattern)).filter(globMatcher(pattern))
      : filesUnder(pattern),
  );
  const always = readdirSync(packagedPath('.')).filter((name) => ALWAYS_PACKED.test(name));
  return [...always, ...named].sort(compareText);
}

/** A folder may be absent: the container image has no manual. */
function filesUnder(folder: string): string[] {
  if (!existsSync(packagedPath(folder))) return [];
  return readdirSync(packagedPath(folder), { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .flatMap((item) => {
      const path = `${folder}/${item.name}`;
      if (item.isDirectory()) return filesUnder(path);
      return item.isSymbolicLink() ? [] : path;
    });
}

/** Not by `tar.create`, which takes times, owners and modes from the disk. */
function toMember(path: string, bytes: Buffer, isCommand: boolean): Buffer[] {
  const header = Buffer.alloc(BLOCK);
  const isCutShort = new Header({
    path: `package/${path}`,
    type: 'File',
    mode: isCommand ? 0o755 : 0o644,
    size: bytes.length,
    mtime: FIXED_TIME,
  }).encode(header);
  if (isCutShort) throw new Error(`${path} does not fit into a tar header.`);
  return [header, bytes, Buffer.alloc((BLOCK - (bytes.length % BLOCK)) % BLOCK)];
}
