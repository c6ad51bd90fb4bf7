import { homedir } from 'node:os';

/** A container may run under a user id that has no account, as on OpenShift. */
export function homeFolder(): string {
  try {
    return homedir();
  } catch {
    return '/';
  }
}
