import { createHash } from 'node:crypto';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Manifest } from '../formats/output-manifest.ts';
import { paths } from '../model/paths.ts';
import { hashBytes, type Fingerprint } from '../util/hash.ts';
import { quoteAddress } from '../util/text.ts';
import {
  damaged,
  HEADER_PATH,
  parseHeader,
  parseSoundManifest,
  type BundleHeader,
} from './format.ts';
import { readTar, type TarMember, type Sink } from './tar.ts';

const MAX_TEXT_BYTES = 2 ** 28;
const HEAD = [HEADER_PATH, paths.manifest];

export interface BundleHead extends BundleHeader {
  /** The manifest, as it is to be written. */
  readonly text: string;
  readonly files: Manifest['files'];
  readonly builtAt?: Date;
}

/** Reads no further than the manifest. */
export async function readHead(file: string): Promise<BundleHead> {
  const read: { text: string; mtime?: Date }[] = [];
  const open = ({ path, size, mtime }: TarMember): Sink => {
    if (path !== HEAD[read.length] || size > MAX_TEXT_BYTES)
      throw damaged('It does not start with a header and a manifest.');
    const chunks: Buffer[] = [];
    return {
      write: (chunk) => chunks.push(chunk),
      end: () => read.push({ text: Buffer.concat(chunks).toString(), mtime }),
    };
  };
  await readTar(file, open, () => read.length === HEAD.length);
  const [first, second] = read;
  if (!first || !second) throw damaged('It is cut short.');
  const header = parseHeader(first.text);
  const manifest = parseSoundManifest(second.text);
  if (!manifest || hashBytes(second.text).sha256 !== header.manifest)
    throw damaged('Its manifest is damaged, or names a file that no build writes.');
  return { ...header, text: second.text, files: manifest.files, builtAt: second.mtime };
}

/** Checks each file against the manifest, and writes it to `folder` under a number. Gives those names by path. */
export async function extractFiles(
  file: string,
  { files }: BundleHead,
  folder: string,
): Promise<Map<string, string>> {
  const listed = new Map<string, Fingerprint>(files.map((it) => [it.path, it]));
  const names = new Map<string, string>();
  let descriptor: number | undefined;
  const close = () => {
    if (descriptor !== undefined) closeSync(descriptor);
    descriptor = undefined;
  };
  const open = ({ path, size }: TarMember): Sink => {
    if (HEAD.includes(path)) return { write: () => undefined, end: () => undefined };
    const wanted = listed.get(path);
    const wrong = () => damaged(`${quoteAddress(path)} in it is not as its manifest says.`);
    if (wanted?.size !== size || names.has(path)) throw wrong();
    const [name, hash] = [String(names.size), createHash('sha256')];
    const target = (descriptor = openSync(`${folder}/${name}`, 'wx'));
    return {
      write(chunk) {
        hash.update(chunk);
        writeFileSync(target, chunk);
      },
      end() {
        close();
        if (hash.digest('hex') !== wanted.sha256) throw wrong();
        names.set(path, name);
      },
    };
  };
  await readTar(file, open).finally(close);
  return names;
}
