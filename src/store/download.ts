import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { createGunzip } from 'node:zlib';
import * as z from 'zod';
import { asDamage, invalidArchive } from '../archive/faults.ts';
import type { Fingerprint } from '../archive/hash.ts';
import { isGzip, readHead } from '../archive/sniff.ts';
import { attempt, Fault } from '../model/fault.ts';
import { statusFault } from '../net/failures.ts';
import type { Http } from '../net/http.ts';
import { tooLarge, type ReplyHead, type StreamedReply } from '../net/reply.ts';

export const validatorsSchema = z.object({
  etag: z.string().optional(),
  lastModified: z.string().optional(),
});

/** What lets a server answer "not changed" instead of sending a file again. */
export type Validators = z.output<typeof validatorsSchema>;

export interface Download extends Fingerprint {
  readonly validators: Validators;
  /** The SHA-256 that the server sent along, as Artifactory does. */
  readonly announced?: string;
}

export interface DownloadOptions {
  readonly limit: number;
  readonly validators?: Validators;
  /** Takes off one layer of gzip, which some servers add unasked. */
  readonly gunzip?: boolean;
}

export function validatorsOf(reply: ReplyHead): Validators {
  return { etag: reply.header('etag'), lastModified: reply.header('last-modified') };
}

export function conditionalHeaders({ etag, lastModified }: Validators = {}): Record<
  string,
  string
> {
  if (etag) return { 'if-none-match': etag };
  return lastModified ? { 'if-modified-since': lastModified } : {};
}

/** Streams an address into a file. Nothing means that the server says it has not changed. */
export async function download(
  http: Http,
  url: string,
  path: string,
  { limit, validators, gunzip }: DownloadOptions,
): Promise<Download | undefined> {
  // GitHub's API sends a file only for this type, and other servers must not refuse it.
  const accept = http.hasTokenFor(url) ? 'application/octet-stream' : '*/*';
  const headers = { accept, ...conditionalHeaders(validators) };
  const saved = await http.request(url, { headers, isLarge: true }, async (reply) => {
    if (reply.status === 304 && validators) return undefined;
    if (reply.status !== 200) throw statusFault(reply);
    if (Number(reply.header('content-length')) > limit) throw tooLarge(limit);
    const announced = reply.header('x-checksum-sha256')?.toLowerCase();
    return { ...(await save(reply.body, path, limit)), validators: validatorsOf(reply), announced };
  });
  if (!saved || !gunzip || !isGzip(await readHead(path))) return saved;
  return { ...saved, ...(await unwrap(path, limit)) };
}

/** Tries the public address and then, if there is a token for it, the one that takes tokens. */
export async function fromEitherAddress<Result>(
  http: Http,
  { url, apiUrl }: { readonly url: string; readonly apiUrl?: string },
  fetch: (url: string) => Promise<Result>,
): Promise<Result> {
  const result = await attempt(() => fetch(url));
  if (!(result instanceof Fault)) return result;
  if (apiUrl === undefined || !http.hasTokenFor(apiUrl)) throw result;
  const second = await attempt(() => fetch(apiUrl));
  if (!(second instanceof Fault)) return second;
  throw second.code === 'dead-link' ? result : second;
}

async function save(
  body: StreamedReply['body'],
  path: string,
  limit: number,
): Promise<Fingerprint> {
  const hash = createHash('sha256');
  const file = await open(path, 'w');
  let size = 0;
  try {
    for await (const chunk of body) {
      size += chunk.length;
      if (size > limit) throw tooLarge(limit);
      hash.update(chunk);
      await file.appendFile(chunk);
    }
  } finally {
    await file.close();
  }
  return { sha256: hash.digest('hex'), size };
}

async function unwrap(path: string, limit: number): Promise<Fingerprint> {
  const wrapped = `${path}.gz`;
  await rename(path, wrapped);
  const source = createReadStream(wrapped);
  try {
    const unpacked = createGunzip();
    source.on('error', (error) => unpacked.destroy(error));
    return await save(source.pipe(unpacked), path, limit);
  } catch (error) {
    throw asDamage(error, () => invalidArchive('It is gzip data, cut short or damaged.'));
  } finally {
    source.destroy();
    await rm(wrapped, { force: true });
  }
}
