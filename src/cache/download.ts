import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { createGunzip } from 'node:zlib';
import * as z from 'zod';
import { asDamage, invalidArchive } from '../archive/faults.ts';
import type { Fingerprint } from '../util/hash.ts';
import { isGzip, readHead } from '../archive/sniff.ts';
import { attempt, Fault } from '../model/fault.ts';
import { parseUrl } from '../model/urls.ts';
import { statusFault } from '../net/failures.ts';
import type { Http } from '../net/http.ts';
import { readUpTo, tooLarge, type ReplyHead, type StreamedReply } from '../net/reply.ts';
import { isTransient } from '../net/retry.ts';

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
  const headers = { accept: acceptFor(http, url), ...conditionalHeaders(validators) };
  const saved = await http.request(url, { headers, isLarge: true }, async (reply) => {
    if (reply.status === 304 && validators) return undefined;
    if (reply.status !== 200) throw downloadFault(http, url, reply);
    if (Number(reply.header('content-length')) > limit) throw tooLarge(limit);
    const announced = reply.header('x-checksum-sha256')?.toLowerCase();
    return { ...(await save(reply.body, path, limit)), validators: validatorsOf(reply), announced };
  });
  if (!saved || !gunzip || !isGzip(await readHead(path))) return saved;
  return { ...saved, ...(await unwrap(path, limit)) };
}

/** GitHub's API sends a file only for this type, and other servers must not refuse it. */
export function acceptFor(http: Http, url: string): string {
  return isApi(http, url) ? 'application/octet-stream' : '*/*';
}

function isApi(http: Http, address: string): boolean {
  const url = parseUrl(address);
  return url !== undefined && http.logins.forApi(url) !== undefined;
}

/** GitLab and GitHub answer 404 for what is private, so a login may help there too. */
function downloadFault(http: Http, url: string, reply: ReplyHead): Fault {
  return statusFault(reply, {
    gone: `Correct the address, or block what needs it. ${http.logins.advice(new URL(url))}`,
    denied: http.logins.advice(reply.status === 401 ? reply.url : new URL(url)),
  });
}

/** Whether anyone can download this archive. Nothing if the server does not say. */
export async function isPublic(http: Http, url: string): Promise<boolean | undefined> {
  const options = { authorization: '', headers: { range: 'bytes=0-3' } };
  const answer = await attempt(() =>
    http.request(url, options, async ({ status, body }) => {
      if (isTransient(status)) return undefined;
      // A login page comes with 200 too.
      const start = await readUpTo(body, 1);
      return status < 300 && (start.toString('latin1', 0, 2) === 'PK' || isGzip(start));
    }),
  );
  return answer instanceof Fault ? undefined : answer;
}

/** Tries the public address and then, if there is a token for it, the one that takes tokens. */
export async function fromEitherAddress<Result>(
  http: Http,
  { url, apiUrl }: { readonly url: string; readonly apiUrl?: string },
  fetch: (url: string) => Promise<Result>,
): Promise<Result> {
  const result = await attempt(() => fetch(url));
  if (!(result instanceof Fault)) return result;
  if (apiUrl === undefined || !isApi(http, apiUrl)) throw result;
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
