import { homedir } from 'node:os';
import { ignoringErrors } from './ignoring-errors.ts';

/** A container may run under a user id that has no account, as on OpenShift. */
export function homeFolder(): string {
  return ignoringErrors(homedir) ?? '/';
}
