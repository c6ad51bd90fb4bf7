// Tar files as streams, so that memory does not grow with their size.
import { createReadStream } from 'node:fs';
import { Header } from 'tar/header';
import { Parser } from 'tar/parse';
import { Pax } from 'tar/pax';
import type { ReadEntry } from 'tar/read-entry';
import { splitAtGroup } from '../model/paths.ts';
import { quoteAddress } from '../util/text.ts';
import { damaged } from './format.ts';

const BLOCK_BYTES = 512;
export const END_OF_TAR = Buffer.alloc(2 * BLOCK_BYTES);

export interface TarMember {
  readonly path: string;
  readonly size: number;
  readonly mtime?: Date;
  /** For a hard link, the member that has its bytes. */
  readonly linkpath?: string;
}

export interface Sink {
  write(chunk: Buffer): void;
  end(): void;
}

export async function* packMember(
  member: TarMember,
  content: Iterable<Buffer> | AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  const block = Buffer.alloc(BLOCK_BYTES);
  const type = member.linkpath === undefined ? 'File' : 'Link';
  const needsPax = new Header({ ...member, type, mode: 0o644, uid: 0, gid: 0 }).encode(block);
  if (needsPax) yield new Pax(member).encode();
  yield block;
  yield* content;
  yield Buffer.alloc(-member.size & (BLOCK_BYTES - 1));
}

/** Gives each member's bytes to the sink that `open` has for it, until the end or until `isDone`. */
export async function readTar(
  file: string,
  open: (member: TarMember) => Sink,
  isDone = () => false,
): Promise<void> {
  const parser = new Parser({ strict: true });
  let failure: Error | undefined;
  const guarded =
    <Value>(work: (value: Value) => void) =>
    (value?: Value) => {
      try {
        if (!failure) work(value as Value);
      } catch (error) {
        failure = error as Error;
      }
    };
  const refuse = ({ path }: ReadEntry) => {
    throw damaged(`${quoteAddress(path)} in it is no plain file.`);
  };
  const take = (entry: ReadEntry) => {
    // Links are for `tar` itself. The manifest tells which files have the same bytes, so none is followed.
    if (entry.type === 'Link' && splitAtGroup(entry.path)[0] !== '') {
      entry.resume();
      return;
    }
    if (entry.type !== 'File') refuse(entry);
    const sink = open(entry);
    entry.on('end', guarded(sink.end.bind(sink))).on('data', guarded(sink.write.bind(sink)));
  };
  parser.on('entry', guarded(take)).on('ignoredEntry', guarded(refuse));
  parser.on('error', () => (failure ??= damaged('It is cut short, or is no tar file.')));

  // The sinks write at once, so the parser holds nothing back.
  for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
    parser.write(chunk);
    if (isDone()) return;
    if (failure) throw failure;
  }
  parser.end();
  if (failure) throw failure;
}
