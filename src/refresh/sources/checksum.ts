import { describeBytes } from '../../archive/sniff.ts';
import { decodeText } from '../../util/decode.ts';
import { Fault } from '../../model/fault.ts';
import { statusFault } from '../../net/failures.ts';
import type { Http } from '../../net/http.ts';
import { acceptFor } from '../../cache/download.ts';
import { badDownload } from '../file-kinds.ts';

const SHA256 = /\b[0-9a-f]{64}\b/i;

export async function getChecksumFile(http: Http, url: string): Promise<Buffer> {
  const reply = await http.get(url, { headers: { accept: acceptFor(http, url) } }, 2 ** 20);
  if (reply.status !== 200) throw statusFault(reply, { denied: http.logins.advice(new URL(url)) });
  return reply.bytes;
}

/** A file's SHA-256 from a checksum list, as `sha256sum` or BSD's `sha256` prints it. */
export function checksumListed(bytes: Buffer, name: string): string | undefined {
  const namesIt = (line: string) => ` ${line.replace(/[*/\\()\t]/g, ' ')} `.includes(` ${name} `);
  const line = decodeText(bytes).text.split('\n').find(namesIt);
  return SHA256.exec(line ?? '')?.[0].toLowerCase();
}

/** The SHA-256 in a checksum file for a single archive, whatever file name stands beside it. */
export function onlyChecksum(bytes: Buffer): string {
  const sha256 = SHA256.exec(decodeText(bytes).text)?.[0];
  if (sha256) return sha256.toLowerCase();
  throw badChecksum(
    `Its published checksum is no SHA-256 but ${describeBytes(bytes, bytes.length)}.`,
  );
}

export function badChecksum(message: string): Fault {
  return badDownload(message, 'Tell the publisher, or block this version.');
}
