import { readFile } from 'node:fs/promises';
import type * as z from 'zod';
import { readDefinitionText } from '../archive/definition.ts';
import { withFlaws } from '../archive/flaws.ts';
import { withPackage } from '../archive/package.ts';
import { describeBytes, imageTypeOf } from '../archive/sniff.ts';
import { parseTimestamp, unlessFuture } from '../util/dates.ts';
import { Fault } from '../model/fault.ts';
import { LIMITS } from '../model/limits.ts';
import {
  lockedArchiveSchema,
  lockSchema,
  type LockedDefinition,
  type LockedIcon,
} from '../model/schemas/lock.ts';
import type { CacheArea } from '../cache/cache.ts';
import type { DownloadKind } from '../cache/record-keys.ts';
import type { Download } from '../cache/download.ts';

export const NOT_LOCKED = 'Nothing of it was kept. Check the address, or block this version.';

/** How one kind of file is checked, and what is remembered of it. */
export interface FileKind<Facts> {
  readonly name: DownloadKind;
  readonly limit: number;
  readonly area?: CacheArea;
  readonly schema: z.ZodType<Facts>;
  read(path: string, got: Download, now: number): Promise<Facts>;
}

const archiveFacts = lockedArchiveSchema
  .pick({ sha256: true, size: true, contentsSha256: true, published: true, extension: true })
  .partial({ published: true });

export const ARCHIVE: FileKind<z.output<typeof archiveFacts>> = {
  name: 'archive',
  limit: LIMITS.archiveBytes,
  area: 'archives',
  schema: archiveFacts,
  read: (path, { sha256, size, validators }, now) =>
    withPackage(path, async (found, zip) => ({
      sha256,
      size,
      contentsSha256: await zip.verify(),
      published:
        unlessFuture(parseTimestamp(validators.lastModified), now) ??
        unlessFuture(found.modified, now),
      extension: await withFlaws(found, zip),
    })),
};

export const DEFINITION: FileKind<Omit<LockedDefinition, 'url'>> = {
  name: 'definition',
  limit: LIMITS.archiveBytes,
  schema: lockSchema.shape.definitions.unwrap().element.omit({ url: true }),
  read: async (path, { sha256, size }) => ({
    sha256,
    size,
    lines: (await readDefinitionText(path)).split('\n'),
  }),
};

export const ICON: FileKind<Omit<LockedIcon, 'url'>> = {
  name: 'icon',
  limit: LIMITS.imageBytes,
  area: 'files',
  schema: lockSchema.shape.icons.unwrap().element.omit({ url: true }),
  async read(path, { sha256, size }) {
    const bytes = await readFile(path);
    const type = imageTypeOf(bytes);
    if (type) return { sha256, size, type };
    throw badDownload(
      `It is not an image but ${describeBytes(bytes.subarray(0, 4096), size)}.`,
      'Correct the address.',
    );
  },
};

export function badDownload(message: string, fix = NOT_LOCKED): Fault {
  return new Fault({ code: 'bad-download', message, fix });
}
