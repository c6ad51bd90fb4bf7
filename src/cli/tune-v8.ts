// For the command alone: a library must leave its host's engine as it is.
// Each flag is set as late as can be, because a changed flag makes Node compile its own modules anew.
import { subscribe } from 'node:diagnostics_channel';

function setFlag(flag: string): void {
  process.getBuiltinModule('node:v8').setFlagsFromString(flag);
}

export function tuneV8(): void {
  // Optimising the HTTP parser's WebAssembly takes 35 MB, and no command is bound by that parser.
  subscribe('undici:client:beforeConnect', () => {
    setFlag('--liftoff-only');
  });

  // A build's second thread leaves no core for V8's own. Inlining then costs more than it saves, and
  // a parallel collection waits for threads that are not running.
  subscribe('worker_threads', () => {
    if (process.getBuiltinModule('node:os').availableParallelism() > 2) return;
    setFlag('--no-turbo-inlining');
    setFlag('--no-parallel-scavenge');
  });
}
