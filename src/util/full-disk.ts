/** The system's own error names no file when a write fails, and the folders may lie on several disks. */
export class FullDisk extends Error {
  override name = 'FullDisk';
  readonly code: string;

  constructor(message: string, code: string, cause: unknown) {
    super(message, { cause });
    this.code = code;
  }
}

/** Any other error, and one that already names its folder, comes back as it is. */
export function explainFullDisk(error: unknown, folder: string, fix = 'Free some space'): unknown {
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (error instanceof FullDisk || (code !== 'ENOSPC' && code !== 'EDQUOT')) return error;
  const what = code === 'ENOSPC' ? 'The disk' : 'Your quota on the disk';
  return new FullDisk(
    `${what} with ${folder} is full (${code}). ${fix}, and run it again.`,
    code,
    error,
  );
}
