import type { Finding, ProblemCode } from './problem.ts';

/** A finding that stops one piece of work. It has no location: the caller knows where to report it. */
export class Fault extends Error implements Finding {
  override name = 'Fault';
  readonly code: ProblemCode;
  readonly fix: string;

  constructor({ code, message, fix }: Finding) {
    super(message);
    this.code = code;
    this.fix = fix;
  }

  /** The finding, with `subject: ` before its message. */
  about(subject: string): Finding {
    return { code: this.code, message: `${subject}: ${this.message}`, fix: this.fix };
  }
}

/** The result of the work, or the Fault that it threw. Any other error is rethrown. */
export async function attempt<Result>(work: () => Promise<Result>): Promise<Result | Fault> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Fault) return error;
    throw error;
  }
}
