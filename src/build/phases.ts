import { channel } from 'node:diagnostics_channel';

const phases = channel('pegboard:phase');

/** Tells whoever measures a build, as the benchmark does, what it is doing from now on. */
export function beginPhase(name: string): void {
  phases.publish(name);
}
