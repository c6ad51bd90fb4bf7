import type { Transform } from 'node:stream';
import * as zlib from 'node:zlib';
import Negotiator from 'negotiator';
import type { Exchange } from './exchange.ts';

interface Codec {
  readonly pack: (bytes: Buffer) => Buffer;
  readonly packing: () => Transform;
  readonly unpack: (bytes: Buffer, options: { maxOutputLength: number }) => Buffer;
}

// Higher levels take several times as long, and save little of JSON and HTML.
const BROTLI = { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 4 } };
const ZLIB = { level: 3 };

export const CODECS = {
  br: {
    pack: (bytes) => zlib.brotliCompressSync(bytes, BROTLI),
    packing: () => zlib.createBrotliCompress(BROTLI),
    unpack: zlib.brotliDecompressSync,
  },
  gzip: {
    pack: (bytes) => zlib.gzipSync(bytes, ZLIB),
    packing: () => zlib.createGzip(ZLIB),
    unpack: zlib.gunzipSync,
  },
  deflate: {
    pack: (bytes) => zlib.deflateSync(bytes, ZLIB),
    packing: () => zlib.createDeflate(ZLIB),
    unpack: zlib.inflateSync,
  },
} as const satisfies Record<string, Codec>;

export type Encoding = keyof typeof CODECS;

const OFFERED = [...Object.keys(CODECS), 'identity'];
const COMPRESSIBLE = /^text\/|json|xml|wasm|x-icon/;
const WORTH_COMPRESSING_BYTES = 1024;

export function isEncoding(name: string | undefined): name is Encoding {
  return name !== undefined && Object.hasOwn(CODECS, name);
}

/** Chooses how a reply is compressed, and sets the headers that say so. */
export function negotiate(
  { request, response }: Exchange,
  type: string,
  size: number,
): Encoding | undefined {
  // A range counts the bytes of the file as it is.
  if (response.statusCode === 206 || !COMPRESSIBLE.test(type)) return undefined;
  vary(response, 'Accept-Encoding');
  if (size < WORTH_COMPRESSING_BYTES || request.method === 'HEAD') return undefined;
  // @ts-expect-error Its published types lack `preferred`, which decides between equals.
  const [encoding] = new Negotiator(request).encodings(OFFERED, { preferred: OFFERED });
  if (!isEncoding(encoding)) return undefined;
  response.setHeader('Content-Encoding', encoding);
  return encoding;
}

export function vary(response: Exchange['response'], names: string): void {
  const before = response.getHeader('Vary')?.toString();
  if (!before?.includes(names)) response.setHeader('Vary', before ? `${before}, ${names}` : names);
}
