import { hashFile } from '../archive/hash.ts';
import type { ArchiveFacts } from '../model/archives.ts';
import { attempt, Fault } from '../model/fault.ts';

/** Reads each archive in the registry folder once, and remembers which were asked for. */
export class LocalArchives {
  readonly #read = new Map<string, Promise<ArchiveFacts | Fault>>();

  read(source: string): Promise<ArchiveFacts | Fault> {
    const result = this.#read.get(source) ?? attempt(() => readFacts(source));
    this.#read.set(source, result);
    return result;
  }

  wasRead(source: string): boolean {
    return this.#read.has(source);
  }
}

async function readFacts(source: string): Promise<ArchiveFacts> {
  const { withPackage } = await import('../archive/package.ts');
  const { withFlaws } = await import('../archive/flaws.ts');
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
