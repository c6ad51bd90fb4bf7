import pLimit from 'p-limit';
import { galleryManifest } from '../formats/gallery-manifest.ts';
import { hasItsChecksum, parseManifest, type Manifest } from '../formats/output-manifest.ts';
import { attempt, Fault } from '../model/fault.ts';
import { isPlainPath, paths, splitAtGroup } from '../model/paths.ts';
import { wholeFile, type Finding, type Problems } from '../model/problem.ts';
import { hashBytes } from '../util/hash.ts';
import type { Copy, Found } from './copy.ts';
import { HeaderChecker } from './headers.ts';
import type { LinkChecker } from './link-checker.ts';
import { linkReaderFor } from './links.ts';

const AT_ONCE = 8;
const MAX_MANIFEST_BYTES = 2 ** 28;
const COPY_AGAIN = 'Copy the output again, or build it again.';

/** The manifest with its own hash, or nothing once the reason has been reported. */
export async function readManifest(
  copy: Copy,
  problems: Problems,
): Promise<{ manifest: Manifest; sha256: string } | undefined> {
  const at = wholeFile(paths.manifest);
  const found = await attempt(() => copy.read(paths.manifest, MAX_MANIFEST_BYTES, true));
  if (found === undefined || found instanceof Fault) {
    problems.error(
      at,
      found ?? {
        code: 'missing-file',
        message: 'This file is missing, so this is no built registry.',
        fix: 'Name the top of what "pegboard build" wrote.',
      },
    );
    return undefined;
  }
  const { text = '', sha256 } = found;
  const manifest = hasItsChecksum(text, hashBytes) ? parseManifest(text) : undefined;
  if (manifest?.checksum && manifest.files.every(({ path }) => isPlainPath(path)))
    return { manifest, sha256 };
  problems.error(at, {
    code: 'damaged-file',
    message: 'This file is not as the build wrote it, so no other can be checked.',
    fix: COPY_AGAIN,
  });
  return undefined;
}

/** Reads every file, and checks its hash, the links in it and, from a server, its headers. `checkers` are by a group's folder. */
export async function checkFiles(
  copy: Copy,
  files: Manifest['files'],
  checkers: ReadonlyMap<string, LinkChecker>,
  problems: Problems,
): Promise<void> {
  const headers = new HeaderChecker();
  await pLimit(AT_ONCE).map(files, async (file) => {
    const { path } = file;
    const [folder, inner] = splitAtGroup(path);
    const links = checkers.get(folder);
    if (inner === paths.galleryManifest && (await hasManifestOfServe(copy, folder))) return;
    const readLinks = linkReaderFor(inner);
    const found = await attempt(() => copy.read(path, file.size, readLinks !== undefined));
    if (found instanceof Fault || found?.sha256 !== file.sha256) {
      problems.error(wholeFile(path), found instanceof Fault ? found : describeDamage(found, file));
      return;
    }
    if (found.head) headers.check(path, found.head);
    if (!links) return;
    const findings = (readLinks?.(found.text ?? '', inner, links.baseUrl) ?? []).flatMap(
      (link) => links.check(link) ?? [],
    );
    for (const finding of new Map(findings.map((it) => [it.message, it])).values())
      problems.error(wholeFile(path), finding);
  });
  headers.report(problems);
}

function describeDamage(found: Found | undefined, wanted: Manifest['files'][number]): Finding {
  if (!found) return { code: 'missing-file', message: 'This file is missing.', fix: COPY_AGAIN };
  const difference =
    found.size === wanted.size
      ? `Its SHA-256 is ${found.sha256}, not ${wanted.sha256}.`
      : `It is ${found.size < wanted.size ? 'shorter' : 'longer'} than its ${wanted.size} bytes.`;
  return {
    code: 'damaged-file',
    message: `This file is not as the build wrote it. ${difference}`,
    fix: COPY_AGAIN,
  };
}

/** `serve` does not send the file, but a gallery manifest for the address that it is asked at. */
async function hasManifestOfServe(copy: Copy, folder: string): Promise<boolean> {
  if (copy.address === undefined) return false;
  const expected = JSON.stringify(galleryManifest(copy.address + folder));
  const found = await attempt(() => copy.read(folder + paths.galleryManifest, 2 ** 20, true));
  return !(found instanceof Fault) && found?.text === expected;
}
