import { relative } from 'node:path';
import { withFlaws } from '../archive/flaws.ts';
import { withPackage } from '../archive/package.ts';
import { hashFile } from '../util/hash.ts';
import type { ArchiveFacts } from '../model/archives.ts';
import { attempt, Fault } from '../model/fault.ts';
import type { Inspection } from '../model/schemas/inspection.ts';
import type { RegistryFolder } from './folder.ts';

/** Reads each archive in the registry folder once, and remembers which were asked for. */
export class LocalArchives {
  readonly #folder: RegistryFolder;
  readonly #inspects: boolean;
  readonly #read = new Map<string, ArchiveFacts | Fault>();

  /** Only a registry under review has the files inside inspected. */
  constructor(folder: RegistryFolder, inspects: boolean) {
    this.#folder = folder;
    this.#inspects = inspects;
  }

  async read(source: string): Promise<ArchiveFacts | Fault> {
    const folder = this.#folder;
    const path = relative(folder.root, source);
    const result =
      this.#read.get(source) ??
      (await folder.cached(
        `${this.#inspects ? 'inspected' : 'archive'} ${path}`,
        () => {
          folder.recordFile(path);
          return attempt(async () => {
            const facts = await readArchiveFacts(source);
            return this.#inspects
              ? { ...facts, inspection: await inspectOnce(source, facts) }
              : facts;
          });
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

/** Inspections by archive hash. Several commands load a registry more than once, and `schedule` does at every run. */
const inspections = new Map<string, Inspection>();

export async function inspectOnce(source: string, { sha256 }: ArchiveFacts): Promise<Inspection> {
  const { inspect } = await import('../inspect/inspect.ts');
  const inspection = inspections.get(sha256) ?? (await inspect(source)).inspection;
  inspections.set(sha256, inspection);
  return inspection;
}

export async function readArchiveFacts(source: string): Promise<ArchiveFacts> {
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
