#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { UsageError } from '../model/problem.ts';
import { VERSION } from '../store/installation.ts';
import { addAdd } from './commands/add.ts';
import { addBuild } from './commands/build.ts';
import { addCheck } from './commands/check.ts';
import { addImport } from './commands/import.ts';
import { addInit } from './commands/init.ts';
import { addPlan } from './commands/plan.ts';
import { addRecommend } from './commands/recommend.ts';
import { addRefresh } from './commands/refresh.ts';
import { addSchedule } from './commands/schedule.ts';
import { addServe } from './commands/serve.ts';
import { addVerify } from './commands/verify.ts';
import { EXIT } from './exit.ts';
import { explainFailure } from './report/failure.ts';
import { tuneV8 } from './tune-v8.ts';

const program = new Command('pegboard')
  .description('Turns a folder of IDE plug-in entries into a static registry and website.')
  .version(VERSION)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride();
for (const add of [
  addInit,
  addAdd,
  addImport,
  addCheck,
  addBuild,
  addRefresh,
  addSchedule,
  addServe,
  addPlan,
  addRecommend,
  addVerify,
])
  add(program);

tuneV8();

// A reader such as `head` may leave early.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
  } else {
    console.error(`error: ${explainFailure(error)}`);
    process.exitCode = error instanceof UsageError ? EXIT.usage : EXIT.failed;
  }
}
