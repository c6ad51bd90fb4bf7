import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { Readable } from 'node:stream';
import yauzl from 'yauzl';

const CHUNK_BYTES = 64 * 1024;

/**
 * Gives yauzl a file's bytes without the thread pool. It asks for two small pieces for each member, and a
 * trip through the pool takes twenty times as long as such a read.
 */
export class FileReader extends yauzl.RandomAccessReader {
  readonly #descriptor: number;

  constructor(path: string) {
    super();
    this.#descriptor = openSync(path, 'r');
  }

  /** Of the file that is open, whatever has its path by now. */
  stats(): Stats {
    return fstatSync(this.#descriptor);
  }

  /** Fewer bytes than `length` if the file ends first. */
  bytesAt(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(this.#descriptor, bytes, 0, length, position));
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    callback: (error: Error | null, bytesRead?: number) => void,
  ): void {
    try {
      process.nextTick(
        callback,
        null,
        readSync(this.#descriptor, buffer, offset, length, position),
      );
    } catch (error) {
      process.nextTick(callback, error);
    }
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.#chunks(start, end), { objectMode: false });
  }

  *#chunks(start: number, end: number): Generator<Buffer> {
    for (let position = start; position < end; position += CHUNK_BYTES)
      yield this.bytesAt(position, Math.min(CHUNK_BYTES, end - position));
  }

  override close(callback: (error: Error | null) => void): void {
    closeSync(this.#descriptor);
    callback(null);
  }
}
