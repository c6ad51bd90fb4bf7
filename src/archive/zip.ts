import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { crc32, inflateRawSync } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { LIMITS } from '../model/limits.ts';
import { formatLimit } from '../model/quantities.ts';
import { stampOf } from '../util/hash.ts';
import { grouped, quote } from '../util/text.ts';
import { asDamage, FailedCopy, invalidArchive, overLimit } from './faults.ts';
import { FileReader } from './file-reader.ts';
import { describeBytes, isGzip, isLfsPointer, isPage, readHead } from './sniff.ts';

export interface Member {
  /** With forward slashes. It is only ever a key, never a path on this machine. */
  readonly name: string;
  readonly size: number;
  readonly entry: Entry;
}

/** An archive's members. It holds no file open. */
export interface Listing {
  readonly everything: readonly Member[];
  readonly members: readonly Member[];
  readonly byName: ReadonlyMap<string, Member>;
  readonly byFoldedName: ReadonlyMap<string, Member>;
}

/** Keeps listings. The key changes whenever the file does. */
export interface ListingStore {
  get(key: string, list: () => Promise<Listing>): Promise<Listing>;
}

/** Up to this size a member is unpacked in one call. Setting up a stream takes longer than that. */
const SMALL_MEMBER_BYTES = 1024 * 1024;
const DEFLATED = 8;
const FILE_TYPE = 0o170000;
const SYMBOLIC_LINK = 0o120000;

/** An open zip file, whose members are read one by one and only when asked for. */
export class Zip {
  /** Regular files whose names stay inside the archive. */
  readonly members: readonly Member[];
  readonly #file: ZipFile;
  readonly #reader: FileReader;
  readonly #listing: Listing;

  private constructor(file: ZipFile, reader: FileReader, listing: Listing) {
    this.#reader = reader;
    this.#file = file;
    this.#listing = listing;
    this.members = listing.members;
  }

  /** Whoever calls this must `close` it. */
  static async open(path: string, listings?: ListingStore): Promise<Zip> {
    const reader = new FileReader(path);
    const stats = reader.stats();
    if (stats.size > LIMITS.archiveBytes) {
      reader.close(() => undefined);
      throw overLimit('The archive', formatLimit(LIMITS.archiveBytes));
    }
    const file = await openZip(reader, path, stats.size);
    const list = async () => toListing(await listMembers(file));
    try {
      return new Zip(
        file,
        reader,
        await (listings?.get(`${stampOf(stats)} ${path}`, list) ?? list()),
      );
    } catch (error) {
      file.close();
      throw error;
    }
  }

  static async with<Result>(path: string, use: (zip: Zip) => Promise<Result>): Promise<Result> {
    const zip = await Zip.open(path);
    try {
      return await use(zip);
    } finally {
      zip.close();
    }
  }

  /** Also links and odd names, which an editor may unpack as plain files. */
  get files(): Member[] {
    return this.#listing.everything.filter(({ name }) => !name.endsWith('/'));
  }

  close(): void {
    this.#file.close();
  }

  /** Manifests are written on systems that ignore letter case, and with either slash. */
  find(path: string): Member | undefined {
    const name = normalize(path);
    return this.#listing.byName.get(name) ?? this.#listing.byFoldedName.get(name.toLowerCase());
  }

  /** All of a member, or its first `maxBytes`. */
  async read(member: Member, maxBytes = member.size): Promise<Buffer> {
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of this.stream(member)) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > maxBytes) break;
    }
    return Buffer.concat(chunks, Math.min(length, maxBytes));
  }

  /** Reads every member to its end, and gives a hash that does not depend on how they were zipped. */
  async verify(): Promise<string> {
    const lines: string[] = [];
    for (const member of this.files) {
      const hash = createHash('sha256');
      for await (const chunk of this.stream(member)) hash.update(chunk);
      lines.push(JSON.stringify([member.name, isPlainFile(member), hash.digest('hex')]));
    }
    // Where a name repeats, the order decides which one an editor gets.
    const isOrderFree = this.#listing.byFoldedName.size === this.members.length;
    return createHash('sha256')
      .update((isOrderFree ? lines.sort() : lines).join('\n'))
      .digest('hex');
  }

  async *stream({ name, entry }: Member): AsyncGenerator<Buffer> {
    const damaged = (cause: string) =>
      invalidArchive(`The member ${quote(name)} is damaged (${cause}).`);
    let checksum = 0;
    try {
      for await (const chunk of await this.#chunksOf(entry)) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw asDamage(error, damaged);
    }
    if (checksum !== entry.crc32) throw damaged('its checksum is wrong');
  }

  async #chunksOf(entry: Entry): Promise<AsyncIterable<Buffer> | Buffer[]> {
    const { compressedSize, uncompressedSize: size } = entry;
    const isSmall = size > 0 && Math.max(size, compressedSize) <= SMALL_MEMBER_BYTES;
    if (!isSmall || !entry.canDecodeFileData()) return this.#file.openReadStreamPromise(entry);
    const { fileDataStart } = await this.#file.readLocalFileHeaderPromise(entry, { minimal: true });
    const stored = this.#reader.bytesAt(fileDataStart, compressedSize);
    const bytes =
      entry.compressionMethod === DEFLATED
        ? inflateRawSync(stored, { maxOutputLength: size })
        : stored;
    if (bytes.length !== size) throw new Error('its size is wrong');
    return [bytes];
  }
}

async function openZip(reader: FileReader, path: string, size: number): Promise<ZipFile> {
  // Its own decoding refuses a whole archive for one odd name.
  const options = { autoClose: false, decodeStrings: false };
  try {
    return await yauzl.fromRandomAccessReaderPromise(reader, size, options);
  } catch (error) {
    reader.close(() => undefined);
    const head = await readHead(path);
    const found = describeBytes(head, size);
    throw asDamage(error, () => {
      if (found.includes('zip file'))
        return new FailedCopy(`It is ${found}, cut short or damaged.`);
      const message = `It is not an archive but ${found}.`;
      if (isGzip(head)) return invalidArchive(message, 'Unpack it once with gunzip.');
      if (isLfsPointer(head)) return new FailedCopy(message, 'Run "git lfs pull".');
      return size === 0 || isPage(head) ? new FailedCopy(message) : invalidArchive(message);
    });
  }
}

async function listMembers(file: ZipFile): Promise<Member[]> {
  if (file.entryCount > LIMITS.archiveMembers) {
    throw overLimit('The number of members', grouped(LIMITS.archiveMembers));
  }
  const members: Member[] = [];
  let unpacked = 0;
  try {
    for await (const entry of file.eachEntry()) {
      const name = normalize(entry.fileNameRaw.toString());
      members.push({ name, size: entry.uncompressedSize, entry });
      unpacked += entry.uncompressedSize;
    }
  } catch (error) {
    throw asDamage(error, (cause) => invalidArchive(`Its list of members is damaged (${cause}).`));
  }
  if (unpacked > LIMITS.unpackedBytes) {
    throw overLimit('Its unpacked size', formatLimit(LIMITS.unpackedBytes));
  }
  return members;
}

function toListing(everything: readonly Member[]): Listing {
  const members = everything.filter(isPlainFile);
  return {
    everything,
    members,
    // Of two members with one name the last counts, as it does when an editor unpacks them.
    byName: new Map(members.map((it) => [it.name, it])),
    byFoldedName: new Map(members.map((it) => [it.name.toLowerCase(), it])),
  };
}

function normalize(path: string): string {
  return posix.normalize(path.replaceAll('\\', '/'));
}

function isPlainFile({ name, entry }: Member): boolean {
  const isLink = ((entry.externalFileAttributes >>> 16) & FILE_TYPE) === SYMBOLIC_LINK;
  return !isLink && !/^(\/|\.\.?(\/|$)|[a-z]:)|\/$|\0/i.test(name);
}
