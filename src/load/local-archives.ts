import { relative } from 'node:path';
import { withFlaws } from '../archive/flaws.ts';
import { withPackage } from '../archive/package.ts';
import { hashFile } from '../util/hash.ts';
import type { ArchiveFacts } from '../model/archives.ts';
import { attempt, Fault } from '../model/fault.ts';
import type { RegistryFolder } from './folder.ts';

/** Reads each archive in the registry folder once, and remembers which were asked for. */
export class LocalArchives {
  readonly #folder: RegistryFolder;
  readonly #read = new Map<string, ArchiveFacts | Fault>();

  constructor(folder: RegistryFolder) {
    this.#folder = folder;
  }

  async read(source: string): Promise<ArchiveFacts | Fault> {
    const folder = this.#folder;
    const path = relative(folder.root, source);
    const result =
      this.#read.get(source) ??
      (await folder.cached(
        `archive ${path}`,
        () => {
          folder.recordFile(path);
          return attempt(() => readFacts(source));
        },
        (facts) => !(facts instanceof Fault),
      ));
    this.#read.set(source, result);
    return result;
  }

  wasRead(source: string): boolean {
    return this.#read.has(source);
  }
}

async function readFacts(source: string): Promise<ArchiveFacts> {
  try {
    return await withPackage(source, async (found, zip) => ({
      ...(await hashFile(source)),
      published: found.modified,
      extension: await withFlaws(found, zip),
    }));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EACCES' && code !== 'EPERM') throw error;
    const message = `It cannot be read (${code}).`;
    throw new Fault({ code: 'unreadable-file', message, fix: 'Check its permissions.' });
  }
}
