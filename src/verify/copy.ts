import { createHash } from 'node:crypto';
import { readdir, stat } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { chunksOf, type Fingerprint } from '../util/hash.ts';
import { Fault } from '../model/fault.ts';
import { encodePath } from '../model/urls.ts';
import { isGone, statusFault } from '../net/failures.ts';
import type { Http } from '../net/http.ts';
import { readWhole, type ReplyHead, type StreamedReply } from '../net/reply.ts';

export interface Found extends Fingerprint {
  /** Only if it was asked for. */
  readonly text?: string;
  /** Only from a server. */
  readonly head?: ReplyHead;
}

/** Where a built registry lies: a folder or a server. */
export interface Copy {
  /** Only a server's. */
  readonly address?: string;
  /** Nothing if the file is absent. It stops once there is more than `limit`. */
  read(path: string, limit: number, withText: boolean): Promise<Found | undefined>;
}

/** As from an IDE on another host. Object stores send CORS headers only when they see this. */
export const FROM_ELSEWHERE = { origin: 'https://ide.example' };

export function folderCopy(folder: string): Copy {
  return {
    async read(path, limit, withText) {
      try {
        const file = join(folder, path);
        return (await stat(file)).isFile()
          ? await digest(chunksOf(file), limit, withText)
          : undefined;
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
        if (code === undefined) throw error;
        throw new Fault({
          code: 'unreadable-file',
          message: `It cannot be read (${code}).`,
          fix: 'Check its permissions.',
        });
      }
    },
  };
}

/** Hidden ones too, because many hosts serve them. A checkout's `.git` stands for all that it holds. */
export async function filesIn(folder: string): Promise<string[]> {
  const items = await readdir(folder, { recursive: true, withFileTypes: true });
  const paths = items
    .filter((item) => !item.isDirectory())
    .map((item) => relative(folder, join(item.parentPath, item.name)).replaceAll(sep, '/'));
  return [...new Set(paths.map((path) => path.replace(/^\.git\/.*/s, '.git')))];
}

export function serverCopy(http: Http, base: string): Copy {
  return {
    address: base,
    read: (path, limit, withText) =>
      http.request(
        base + encodePath(path),
        { headers: FROM_ELSEWHERE, isLarge: true },
        async (reply) => {
          if (isGone(reply)) return undefined;
          if (reply.status !== 200)
            throw statusFault(reply, { denied: http.logins.advice(new URL(base)) });
          const body = reply.header('content-encoding')
            ? [(await readWhole(reply)).bytes]
            : reply.body;
          return { ...(await digest(body, limit, withText)), head: reply };
        },
      ),
  };
}

async function digest(
  body: StreamedReply['body'],
  limit: number,
  withText: boolean,
): Promise<Found> {
  const hash = createHash('sha256');
  const kept: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    hash.update(chunk);
    // Copied, because a file's chunks share one buffer.
    if (withText) kept.push(Buffer.from(chunk));
    size += chunk.length;
    if (size > limit) break;
  }
  return {
    sha256: hash.digest('hex'),
    size,
    text: withText ? Buffer.concat(kept).toString() : undefined,
  };
}
