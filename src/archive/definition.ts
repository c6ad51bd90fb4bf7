import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { decodeText } from '../util/decode.ts';
import { LIMITS } from '../model/limits.ts';
import { formatLimit } from '../model/quantities.ts';
import { asDamage, invalidArchive, overLimit } from './faults.ts';
import { describeBytes, isGzip, readHead } from './sniff.ts';

const DEFINITION = /^(\.\/)?che-plugin\.ya?ml$/i;
const FIX = 'It must be a che-plugin.yaml, or a .tar.gz with that file at its top.';

/** The text of a che-plugin.yaml, from the file itself or from the `.tar.gz` that carries it. */
export async function readDefinitionText(path: string): Promise<string> {
  const [head, { size }] = await Promise.all([readHead(path), stat(path)]);
  if (isGzip(head)) return decodeText(await readFromTarball(path)).text;

  const found = describeBytes(head, size);
  if (!/^(text|JSON)/.test(found)) throw invalidArchive(`It is ${found}.`, FIX);
  if (size > LIMITS.textBytes) throw overLimit('The file', formatLimit(LIMITS.textBytes));
  return decodeText(await readFile(path)).text;
}

/** Reads to the end, because only gzip's checksum shows that the file is whole. */
async function readFromTarball(path: string): Promise<Buffer> {
  const { Parser } = await import('tar');
  let chunks: Buffer[] | undefined;
  let failure: unknown;
  const parser = new Parser({
    strict: true,
    onReadEntry(entry) {
      const isWanted = entry.type === 'File' && DEFINITION.test(entry.path);
      if (isWanted && entry.size > LIMITS.textBytes) {
        failure = overLimit('Its che-plugin.yaml', formatLimit(LIMITS.textBytes));
      } else if (isWanted) {
        const mine: Buffer[] = (chunks = []);
        entry.on('data', (chunk) => mine.push(chunk));
      }
      entry.resume();
    },
  });
  parser.on('error', (error: unknown) => (failure ??= error));

  try {
    await pipeline(createReadStream(path), createGunzip(), async (unpacked) => {
      let size = 0;
      for await (const chunk of unpacked as AsyncIterable<Buffer>) {
        // Not thrown: the pipeline would race that with its own "aborted".
        if (size === 0 && isGzip(chunk)) failure = invalidArchive('It is compressed twice.', FIX);
        else if ((size += chunk.length) > LIMITS.unpackedBytes)
          failure = overLimit('Its unpacked size', formatLimit(LIMITS.unpackedBytes));
        else parser.write(chunk);
        if (failure) break;
      }
      parser.end();
    });
  } catch (error) {
    failure ??= error;
  }
  if (failure) {
    throw asDamage(failure, (cause) => invalidArchive(`It is a damaged .tar.gz (${cause}).`, FIX));
  }
  if (!chunks) throw invalidArchive('It is a .tar.gz with no che-plugin.yaml at its top.', FIX);
  return Buffer.concat(chunks);
}
