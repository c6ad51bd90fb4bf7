// For files that people wrote: an edit changes its own bytes and no others.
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
