import { open } from 'node:fs/promises';
import { formatBytes } from '../model/quantities.ts';
import type { ImageType } from '../model/schemas/lock.ts';
import { quote } from '../util/text.ts';

const HEAD_BYTES = 4096;

/** The start of a file, which says more about its kind than its name or a server does. */
export async function readHead(path: string): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

export const isGzip = (head: Buffer): boolean => head[0] === 0x1f && head[1] === 0x8b;

export const isLfsPointer = (head: Buffer): boolean =>
  /^\s*version https:\/\/(git-lfs|hawser)\./.test(head.toString());

export const isPage = (head: Buffer): boolean =>
  /<(!doctype html|html|head|body)[\s>]/i.test(head.toString());

const IMAGE_STARTS: readonly [ImageType, string][] = [
  ['png', '89504e470d0a1a0a'],
  ['jpg', 'ffd8ff'],
  ['gif', '47494638'],
  ['ico', '00000100'],
];

export function imageTypeOf(bytes: Buffer): ImageType | undefined {
  const start = bytes.toString('hex', 0, 8);
  const text = bytes.toString('latin1', 0, HEAD_BYTES);
  if (/^RIFF.{4}WEBP/s.test(text)) return 'webp';
  const [type] = IMAGE_STARTS.find(([, magic]) => start.startsWith(magic)) ?? [];
  // The first element decides: a page that merely holds a drawing is no image.
  return type ?? (/<([a-z]+)[\s>]/i.exec(text)?.[1] === 'svg' ? 'svg' : undefined);
}

/** What a file is, for a message that says it is not what it should be. */
export function describeBytes(head: Buffer, size: number): string {
  const text = head.toString().trimStart();
  const image = imageTypeOf(head);
  if (size === 0) return 'an empty file';
  if (text.startsWith('PK')) return `a zip file of ${formatBytes(size)}`;
  if (isGzip(head)) return `gzip data of ${formatBytes(size)}`;
  if (image) return `an image (${image})`;
  if (isLfsPointer(head)) return 'a Git LFS pointer';
  if (isPage(head)) {
    const title = /<title[^>]*>([^<]+)/i.exec(text)?.[1]?.trim();
    return `an HTML page${title ? ` titled ${quote(title)}` : ''}`;
  }
  if (head.includes(0)) return `${formatBytes(size)} of unknown data`;
  return `${/^[[{]/.test(text) ? 'JSON' : 'text'} that starts ${quote(text.slice(0, 60).trim())}`;
}
