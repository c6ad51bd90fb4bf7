#!/usr/bin/env node
import { CommanderError } from 'commander';
import { subscribe } from 'node:diagnostics_channel';
import { UsageError } from '../model/problem.ts';
import { EXIT } from './exit.ts';
import { createProgram } from './program.ts';
import { explainFailure } from './report/failure.ts';

// Optimising the HTTP parser's WebAssembly takes 35 MB, and no command is bound by that parser.
// Not before the first connection, because a changed flag makes Node compile its own modules anew.
subscribe('undici:client:beforeConnect', () => {
  process.getBuiltinModule('node:v8').setFlagsFromString('--liftoff-only');
});

// A reader such as `head` may leave early.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
  } else {
    console.error(`error: ${explainFailure(error)}`);
    process.exitCode = error instanceof UsageError ? EXIT.usage : EXIT.failed;
  }
}
