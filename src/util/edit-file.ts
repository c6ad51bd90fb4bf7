// For files that people wrote: an edit changes its own bytes and no others, and happens whole or not at all.
import {
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  chmodSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { utf16Of } from './decode.ts';

export interface TextEdit {
  readonly offset: number;
  readonly length: number;
  readonly content: string;
}

/**
 * The file as text whose offsets `applyEdit` takes. JSON's and YAML's own characters are ASCII, so Latin-1
 * shows them at their byte offsets in any encoding but UTF-16.
 */
export function editableText(bytes: Buffer): string {
  const utf16 = utf16Of(bytes);
  return utf16
    ? new TextDecoder(utf16, { ignoreBOM: true }).decode(bytes)
    : bytes.toString('latin1');
}

export function applyEdit(bytes: Buffer, { offset, length, content }: TextEdit): Buffer {
  const utf16 = utf16Of(bytes);
  const inserted = Buffer.from(content, utf16 ? 'utf16le' : 'utf8');
  const width = utf16 ? 2 : 1;
  return Buffer.concat([
    bytes.subarray(0, offset * width),
    utf16 === 'utf-16be' ? inserted.swap16() : inserted,
    bytes.subarray((offset + length) * width),
  ]);
}

/** A link stays a link, and the file keeps its permissions. */
export function rewriteFile(path: string, bytes: Buffer): void {
  mkdirSync(dirname(path), { recursive: true });
  const target = existsSync(path) ? realpathSync(path) : path;
  const mode = statSync(target, { throwIfNoEntry: false })?.mode;
  const unfinished = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  try {
    writeFileSync(unfinished, bytes, { mode, flush: true });
    if (mode !== undefined) chmodSync(unfinished, mode);
    renameSync(unfinished, target);
  } finally {
    rmSync(unfinished, { force: true });
  }
}
