import { Fault } from '../../model/fault.ts';
import { UsageError } from '../../model/problem.ts';
import { FullDisk } from '../../util/full-disk.ts';

const NO_ACCESS = 'Check the permissions, or choose another location.';

const ADVICE: Readonly<Record<string, string>> = {
  EADDRINUSE:
    'Stop the program that has the port, or choose another with --port or --metrics-port.',
  EADDRNOTAVAIL: 'Give --host an address of this machine.',
  ENOTFOUND: 'Give --host an address of this machine.',
  ENOSPC: 'Free some disk space and run it again.',
  EDQUOT: 'Free some of your disk quota and run it again.',
  EACCES: NO_ACCESS,
  EPERM: NO_ACCESS,
  EROFS: NO_ACCESS,
};

/** What the user can act on gets a sentence. Anything else is a bug, and keeps its stack. */
export function explainFailure(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof UsageError || error instanceof FullDisk) return error.message;
  if (error instanceof Fault) return `${error.message} ${error.fix}`;
  const { code = '', syscall } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return error.stack ?? error.message;
  return `${error.message}. ${ADVICE[code] ?? ''}`.trimEnd();
}
