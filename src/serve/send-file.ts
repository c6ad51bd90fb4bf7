import { createHash } from 'node:crypto';
import { pipeline } from 'node:stream/promises';
import type { Request, Response } from 'express';
import { mediaTypeOf } from '../model/media-types.ts';
import { ASSETS_FOLDER } from '../model/paths.ts';
import type { OpenFile } from './output-folder.ts';

/** Up to this size an ETag is a hash of the content, and so the same on every replica. */
const HASHED_BYTES = 4 * 1024 * 1024;

export interface SendOptions {
  /** Its hash, if that is known without reading it. */
  readonly sha256?: string;
  /** Default: by its name. */
  readonly type?: string;
}

/** Sends a file, or the one range of it that was asked for. */
export async function sendFile(
  file: OpenFile,
  request: Request,
  response: Response,
  options: SendOptions = {},
): Promise<void> {
  const { sha256, type = mediaTypeOf(file.path) } = options;
  const body = !sha256 && file.size <= HASHED_BYTES ? await file.handle.readFile() : undefined;
  const tag = `"${sha256 ?? tagOf(file, body)}"`;
  // An archive is never compressed, so its tag can be strong, as resuming needs.
  const etag = /zip|octet-stream/.test(type) ? tag : `W/${tag}`;
  const isAsset = file.path.startsWith(`${ASSETS_FOLDER}/`);
  response.set({
    ETag: etag,
    'Accept-Ranges': 'bytes',
    'Cache-Control': isAsset ? 'public, max-age=31536000, immutable' : 'no-cache',
  });
  if (isUnchanged(request, tag)) {
    response.status(304).end();
    return;
  }

  const range = rangeOf(request, file.size, etag);
  if (range === 'unsatisfiable') {
    response.status(416).set('Content-Range', `bytes */${file.size}`).end();
    return;
  }
  const { start, end } = range ?? { start: 0, end: file.size - 1 };
  if (range) response.status(206).set('Content-Range', `bytes ${start}-${end}/${file.size}`);
  response.setHeader('Content-Type', type);
  response.setHeader('Content-Length', end + 1 - start);
  if (body !== undefined || request.method === 'HEAD' || file.size === 0)
    response.end(body?.subarray(start, end + 1));
  else await pipeline(file.handle.createReadStream({ start, end, autoClose: false }), response);
}

/** Not `request.fresh`, which never matches for clients that also send "Cache-Control: no-cache". */
export function isUnchanged(request: Request, tag: string): boolean {
  return request.get('If-None-Match')?.includes(tag) ?? false;
}

function tagOf({ size, modified }: OpenFile, body: Buffer | undefined): string {
  return body
    ? createHash('sha256').update(body).digest('base64url').slice(0, 27)
    : `${size.toString(36)}-${modified.getTime().toString(36)}`;
}

/** Nothing means the whole file, which is also the answer to several ranges or a malformed one. */
function rangeOf(request: Request, size: number, etag: string) {
  const condition = request.get('If-Range');
  if (condition !== undefined && (condition !== etag || etag.startsWith('W/'))) return undefined;
  if (!request.get('Range')?.startsWith('bytes=')) return undefined;
  const ranges = request.range(size, { combine: true });
  if (typeof ranges !== 'object') return Number(ranges) === -1 ? 'unsatisfiable' : undefined;
  return ranges.length === 1 ? ranges[0] : undefined;
}
