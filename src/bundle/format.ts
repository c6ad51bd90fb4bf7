// A bundle is a tar file: a header, the output's whole manifest, and then files under their own paths.
import * as z from 'zod';
import { WORK_PREFIX } from '../build/writer/ownership.ts';
import { hasItsChecksum, parseManifest, type Manifest } from '../formats/output-manifest.ts';
import { Fault } from '../model/fault.ts';
import { isPlainPath, paths, splitAtGroup } from '../model/paths.ts';
import { UsageError } from '../model/problem.ts';
import { getOrInsert } from '../util/collections.ts';
import { hashBytes } from '../util/hash.ts';
import { ignoringErrors } from '../util/ignoring-errors.ts';

/** In format 2, a group's file that has the bytes of another file is a hard link, or is left out if that file is. */
export const BUNDLE_FORMAT = 2;

/** For each of the groups' files that has the bytes of an earlier file, that file's path. The main registry comes first. */
export function originalsIn(files: Manifest['files']): Map<string, string> {
  const isInGroup = ({ path }: { path: string }) => splitAtGroup(path)[0] !== '';
  const firsts = new Map<string, string>();
  const originals = new Map<string, string>();
  for (const file of [...files.filter((it) => !isInGroup(it)), ...files.filter(isInGroup)]) {
    const first = getOrInsert(firsts, file.sha256, () => file.path);
    if (first !== file.path && isInGroup(file)) originals.set(file.path, first);
  }
  return originals;
}

/** Hidden, so that a whole bundle which `tar` has unpacked can be served as it is. */
export const HEADER_PATH = `${WORK_PREFIX}bundle.json`;

const headerSchema = z.object({
  formatVersion: z.int(),
  /** The SHA-256 of the manifest in the bundle. */
  manifest: z.string(),
  /** That of the manifest which the folder must have. Absent for a whole registry. */
  base: z.string().optional(),
});

export type BundleHeader = z.output<typeof headerSchema>;

export function damaged(cause: string): Fault {
  return new Fault({
    code: 'damaged-file',
    message: `This is not a bundle as "pegboard bundle" wrote it. ${cause}`,
    fix: 'Copy the file again, or make it again.',
  });
}

export function parseHeader(text: string): BundleHeader {
  const value = ignoringErrors((): unknown => JSON.parse(text));
  const version = headerSchema.pick({ formatVersion: true }).safeParse(value).data?.formatVersion;
  if (version !== undefined && version > BUNDLE_FORMAT)
    throw new UsageError('A newer Pegboard made this bundle. Upgrade Pegboard on this machine.');
  const { data } = headerSchema.safeParse(value);
  if (!data) throw damaged('Its header cannot be read.');
  return data;
}

/** Nothing unless it is undamaged, and each of its files has a place of its own inside a folder. */
export function parseSoundManifest(text: string): Manifest | undefined {
  const manifest = parseManifest(text);
  if (!manifest?.checksum || !hasItsChecksum(text, hashBytes)) return undefined;
  const all = new Set([paths.manifest, ...manifest.files.map(({ path }) => path)]);
  const isSound = (path: string) =>
    isPlainPath(path) &&
    // No build writes into a hidden folder, and one such as .git/ has files that get run.
    !/(^|\/)\.[^/]*\/|^\.git$/i.test(path) &&
    !path.startsWith(WORK_PREFIX) &&
    ![...path.matchAll(/\//g)].some(({ index }) => all.has(path.slice(0, index)));
  return all.size === manifest.files.length + 1 && [...all].every(isSound) ? manifest : undefined;
}
