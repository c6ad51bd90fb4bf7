// Real extensions and language servers from npm, as archives. None of them is ever run.
import { execFileSync } from 'node:child_process';
import {
  createWriteStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { extract } from 'tar';
import yazl from 'yazl';

interface PackageJson {
  readonly name: string;
  readonly main?: string;
  readonly bin?: string | Record<string, string>;
  readonly engines?: object;
}

/** Where the archives are kept from one run to the next. */
export const ARCHIVES_FOLDER = 'node_modules/.cache/harmless-packages';

/** The `name@version` lines of a list. */
export function readPackageList(path: string): string[] {
  return readFileSync(path, 'utf8').match(/^[^#\s]\S+/gm) ?? [];
}

/** The path of each package's archive in `folder`. Those that are there already are not downloaded again. */
export async function fetchArchives(specs: readonly string[], folder: string): Promise<string[]> {
  mkdirSync(folder, { recursive: true });
  const archives: string[] = [];
  for (const spec of specs) {
    const archive = join(folder, `${toName(spec)}.vsix`);
    archives.push(archive);
    if (existsSync(archive)) continue;
    const work = mkdtempSync(join(folder, '.work-'));
    try {
      const tarball = execFileSync(
        'npm',
        ['pack', '--ignore-scripts', '--prefer-offline', '--silent', spec],
        { cwd: work, encoding: 'utf8' },
      ).trim();
      mkdirSync(join(work, 'files'));
      await extract({ file: join(work, tarball), cwd: join(work, 'files'), strip: 1 });
      renameSync(await toArchive(join(work, 'files'), join(work, 'made.vsix')), archive);
    } finally {
      rmSync(work, { recursive: true });
    }
  }
  return archives;
}

const toName = (text: string) => text.replace(/^@/, '').replace(/[@/]/g, '-');

/** The VSIX that a package carries, or else a new one at `made` with the package's files. */
async function toArchive(folder: string, made: string): Promise<string> {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((it) => it.isFile())
    .map((it) => join(it.parentPath, it.name).slice(folder.length + 1))
    .sort();
  const carried = files.find((it) => it.endsWith('.vsix'));
  if (carried) return join(folder, carried);

  const given = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as PackageJson;
  const [program] = typeof given.bin === 'string' ? [given.bin] : Object.values(given.bin ?? {});
  const manifest = {
    ...given,
    publisher: 'npm',
    name: toName(given.name),
    engines: { ...given.engines, vscode: '^1.80.0' },
    main: given.main ?? program ?? 'index.js',
  };
  const [zip, options] = [new yazl.ZipFile(), { mtime: new Date(Date.UTC(2026, 0)) }];
  zip.addBuffer(
    Buffer.from(JSON.stringify(manifest, undefined, 2)),
    'extension/package.json',
    options,
  );
  for (const file of files.filter((it) => it !== 'package.json'))
    zip.addFile(join(folder, file), `extension/${file}`, options);
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(made));
  return made;
}
