import { Fault } from '../model/fault.ts';

const REPLACE = 'Replace it with a whole archive, as its publisher or "vsce package" made it.';

/** What a checkout or a download that went wrong has left in an archive's place. No client could use it. */
export class FailedCopy extends Fault {
  constructor(message: string, fix = REPLACE) {
    super({ code: 'invalid-archive', message, fix });
  }
}

export function invalidArchive(message: string, fix = REPLACE): Fault {
  return new Fault({ code: 'invalid-archive', message, fix });
}

export function overLimit(subject: string, limit: string): Fault {
  return new Fault({
    code: 'limit-exceeded',
    message: `${subject} is over the limit of ${limit}.`,
    fix: 'Leave this archive out, or ask its publisher for a smaller one.',
  });
}

/** Libraries report damage as plain errors. What the disk or the system reports is not damage. */
export function asDamage(error: unknown, describe: (cause: string) => Fault): unknown {
  if (error instanceof Fault || !(error instanceof Error) || 'syscall' in error) return error;
  return describe(error.message);
}
