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

  // Once a build has a second thread, the compiler has no core to itself, and inlining costs more than it saves.
  subscribe('worker_threads', () => {
    if (process.getBuiltinModule('node:os').availableParallelism() <= 2)
      setFlag('--no-turbo-inlining');
  });
}
