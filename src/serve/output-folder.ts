import { open, realpath, stat, type FileHandle } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { DIRECTORY_INDEXES } from '../model/paths.ts';

export interface OpenFile {
  /** Relative to the output. For a folder, the path of its index file. */
  readonly path: string;
  /** Where it is on this machine. */
  readonly realPath: string;
  readonly handle: FileHandle;
  readonly size: number;
  readonly modified: Date;
}

const ABSENT = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'];

/**
 * Opens a file of the output, or a folder's index. Size and bytes come from one handle, so they
 * agree even while a build replaces the file. Nothing hidden or outside the output is found.
 */
export async function openOutputFile(out: string, path: string): Promise<OpenFile | undefined> {
  if (path.split('/').some((part) => part.startsWith('.')) || /[\\\0]/.test(path)) return undefined;
  try {
    const [root, real] = await Promise.all([realpath(out), realpath(join(out, path))]);
    if (real !== root && !real.startsWith(root + sep)) return undefined;

    const kind = await stat(real);
    if (kind.isDirectory()) return await openIndex(out, path.replace(/(?<=[^/])$/, '/'));
    if (!kind.isFile() || path.endsWith('/')) return undefined;
    const handle = await open(real);
    const { size, mtime } = await handle.stat();
    return { path, realPath: real, handle, size, modified: mtime };
  } catch (error) {
    if (ABSENT.includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

/** For files that are small enough to hold in memory. */
export async function readOutputFile(out: string, path: string) {
  const file = await openOutputFile(out, path);
  try {
    return file && { path: file.path, bytes: await file.handle.readFile() };
  } finally {
    await file?.handle.close();
  }
}

async function openIndex(out: string, folder: string): Promise<OpenFile | undefined> {
  for (const name of DIRECTORY_INDEXES) {
    const file = await openOutputFile(out, folder + name);
    if (file) return file;
  }
  return undefined;
}
