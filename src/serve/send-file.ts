import { create as attachment } from 'content-disposition';
import parseRange from 'range-parser';
import { mediaTypeOf } from '../model/media-types.ts';
import { ASSETS_FOLDER } from '../model/paths.ts';
import type { Exchange } from './exchange.ts';
import type { OutputFileStats, OutputFolder } from './output-folder.ts';
import { isUnchanged, sendBody, sendStatus, sendStream } from './reply.ts';

/** Up to this size a file is read whole, so that its ETag can be a hash of it. */
const HASHED_BYTES = 4 * 1024 * 1024;
const CHUNK_BYTES = 128 * 1024;

export interface SendOptions {
  /** Its hash, if that is known without reading it. */
  readonly sha256?: string;
  /** Default: by its name. */
  readonly type?: string;
  readonly saveAs?: string;
}

/** Sends a file, or the one range of it that was asked for. False if it is gone by now. */
export async function sendFile(
  exchange: Exchange,
  out: OutputFolder,
  file: OutputFileStats,
  { sha256, type = mediaTypeOf(file.path), saveAs }: SendOptions = {},
): Promise<boolean> {
  const facts = { path: file.path, type, saveAs };
  if (file.stats.size <= (sha256 ? CHUNK_BYTES : HASHED_BYTES)) {
    const held = await out.read(file);
    if (!held) return false;
    const { bytes, tag } = held;
    const part = begin(exchange, { ...facts, size: bytes.length, tag: sha256 ?? tag });
    if (!part) return true;
    const isWhole = part.size === bytes.length;
    return sendBody(
      exchange,
      type,
      isWhole ? held : { bytes: bytes.subarray(part.start, part.end + 1) },
    );
  }
  const isSent = await out.withHandle(file, async (handle, { size, mtime }) => {
    const tag = sha256 ?? `${size.toString(36)}-${mtime.getTime().toString(36)}`;
    const part = begin(exchange, { ...facts, size, tag });
    if (part)
      await sendStream(exchange, { type, size: part.size }, () =>
        handle.createReadStream({ ...part, autoClose: false, highWaterMark: CHUNK_BYTES }),
      );
    return true;
  });
  return isSent === true;
}

/** Sets the headers, and gives the part to send. Nothing if the reply is complete without a body. */
function begin(
  exchange: Exchange,
  file: { path: string; type: string; size: number; tag: string; saveAs?: string },
): { start: number; end: number; size: number } | undefined {
  const { response } = exchange;
  const tag = `"${file.tag}"`;
  // An archive is never compressed, so its tag can be strong, as resuming needs.
  const etag = /zip|octet-stream/.test(file.type) ? tag : `W/${tag}`;
  const isAsset = file.path.startsWith(`${ASSETS_FOLDER}/`);
  response
    .setHeader('ETag', etag)
    .setHeader('Accept-Ranges', 'bytes')
    .setHeader('Cache-Control', isAsset ? 'public, max-age=31536000, immutable' : 'no-cache');
  if (file.saveAs) response.setHeader('Content-Disposition', attachment(file.saveAs));
  if (isUnchanged(exchange, tag)) {
    sendStatus(exchange, 304);
    return undefined;
  }

  const range = rangeOf(exchange, file.size, etag);
  if (range === 'unsatisfiable') {
    response.setHeader('Content-Range', `bytes */${file.size}`);
    sendStatus(exchange, 416);
    return undefined;
  }
  const { start, end } = range ?? { start: 0, end: file.size - 1 };
  if (range) {
    response.statusCode = 206;
    response.setHeader('Content-Range', `bytes ${start}-${end}/${file.size}`);
  }
  return { start, end, size: end + 1 - start };
}

/** Nothing means the whole file, which is also the answer to several ranges or a malformed one. */
function rangeOf({ request: { headers } }: Exchange, size: number, etag: string) {
  const condition = headers['if-range'];
  if (condition !== undefined && (condition !== etag || etag.startsWith('W/'))) return undefined;
  if (!headers.range?.startsWith('bytes=') || size === 0) return undefined;
  // Zip readers ask for the last 65,557 bytes of any file. The parser refuses more than there are.
  const asked = headers.range.replace(
    /([=,]\s*-)(\d+)/g,
    (_, lead: string, length: string) => `${lead}${Math.min(Number(length), size)}`,
  );
  const ranges = parseRange(size, asked, { combine: true });
  if (typeof ranges !== 'object') return ranges === -1 ? 'unsatisfiable' : undefined;
  return ranges.length === 1 ? ranges[0] : undefined;
}
