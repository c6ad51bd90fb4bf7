import { Command } from 'commander';
import { VERSION } from '../util/installation.ts';
import { addAdd } from './commands/add.ts';
import { addApprove } from './commands/approve.ts';
import { addAudit } from './commands/audit.ts';
import { addBlock } from './commands/block.ts';
import { addBuild } from './commands/build.ts';
import { addBundle } from './commands/bundle.ts';
import { addCache } from './commands/cache.ts';
import { addCheck } from './commands/check.ts';
import { addDiff } from './commands/diff.ts';
import { addImport } from './commands/import.ts';
import { addInit } from './commands/init.ts';
import { addInstall } from './commands/install.ts';
import { addList } from './commands/list.ts';
import { addOutdated } from './commands/outdated.ts';
import { addPlan } from './commands/plan.ts';
import { addPropose } from './commands/propose.ts';
import { addRecommend } from './commands/recommend.ts';
import { addRefresh } from './commands/refresh.ts';
import { addRemove } from './commands/remove.ts';
import { addReview } from './commands/review.ts';
import { addSchedule } from './commands/schedule.ts';
import { addServe } from './commands/serve.ts';
import { addUnbundle } from './commands/unbundle.ts';
import { addVerify } from './commands/verify.ts';
import { acceptFolderOptions } from './folder-arguments.ts';

const GROUPS = {
  'Start a registry:': [addInit, addImport],
  'Decide what is in it:': [addList, addOutdated, addDiff, addAdd, addRemove, addBlock],
  'Keep it current:': [addRefresh, addPropose, addReview, addApprove, addSchedule, addCache],
  'Publish it:': [addCheck, addBuild, addServe, addVerify, addBundle, addUnbundle],
  'Use it on a machine:': [addInstall, addAudit],
  'Choose plug-ins for a project:': [addRecommend, addPlan],
};

/** The `pegboard` command. The manual's command reference is generated from it too. */
export function createProgram(): Command {
  const program = new Command('pegboard')
    .description('Turns a folder of IDE plug-in entries into a static registry and website.')
    .version(VERSION)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  for (const [heading, commands] of Object.entries(GROUPS)) {
    program.commandsGroup(heading);
    for (const add of commands) add(program);
  }
  acceptFolderOptions(program);
  program.commandsGroup('Help:').helpCommand('help [command]', 'show the options of a command');
  return program;
}
