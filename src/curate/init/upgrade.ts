import { createPatch } from 'diff';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../model/problem.ts';
import { without } from '../../util/collections.ts';
import { replaceFile } from '../../util/write-file.ts';
import {
  ciIn,
  isCurrent,
  readWritten,
  schemaFiles,
  TARBALL,
  unsafeWorkflows,
  type InitResult,
} from './files.ts';
import { packOwnPackage } from './own-package.ts';
import { earlierScripts, isUnedited, supportFor, workflowsFor } from './workflows.ts';

/** Replaces what Pegboard wrote and no one has edited. */
export function upgrade(path: string): InitResult {
  const has = (file: string) => existsSync(join(path, file));
  const generated = schemaFiles().filter(([file]) => has(file));
  if (generated.length === 0 && !has(TARBALL))
    throw new UsageError(
      `"${path}" has nothing to upgrade. Run "pegboard init" without --upgrade.`,
    );

  // A workflow that someone has deleted stays deleted, and one that never ran Pegboard is not ours.
  const workflows = ciIn(path)
    .flatMap((ci) => Object.entries(workflowsFor(ci)).map(([file, text]) => ({ ci, file, text })))
    .filter(({ file }) => has(file) && readWritten(path, file).includes('pegboard'));
  if (workflows.length > 0 || has(TARBALL)) generated.push([TARBALL, packOwnPackage()]);
  const ours = new Map([
    ...workflows.flatMap(({ ci }) => Object.entries(supportFor(ci))),
    ...workflows.map(({ file, text }) => [file, text] as const),
  ]);
  const isEdited = (file: string) => has(file) && !isUnedited(readWritten(path, file));
  const edited = [...ours].filter(([file]) => isEdited(file));
  // The nightly workflow calls the deploy, which an edited one may not allow.
  const stays = (file: string) =>
    isEdited(file) || (file.endsWith('/refresh.yml') && !canCallDeploy(file));
  const canCallDeploy = (file: string) => {
    const deploy = file.replace('refresh.yml', 'deploy.yml');
    return (
      has(deploy) && (!isEdited(deploy) || readWritten(path, deploy).includes('workflow_call'))
    );
  };
  const held = [...ours].filter(
    ([file, text]) => stays(file) && !isEdited(file) && !isCurrent(path, [file, text]),
  );

  const scripts = Object.entries(earlierScripts()).filter(([file]) => has(file));
  const isCalled = [...ours.keys()].some(
    (file) => stays(file) && scripts.some(([script]) => readWritten(path, file).includes(script)),
  );
  const areScriptsOurs = !scripts.some(([file]) => isEdited(file));
  const due = [
    ...generated,
    ...[...ours].filter(([file]) => !stays(file)),
    ...(areScriptsOurs && isCalled ? scripts : []),
  ];
  const outdated = due.filter((file) => !isCurrent(path, file));
  for (const [file, content] of outdated) replaceFile(join(path, file), content);
  const removed =
    areScriptsOurs && workflows.length > 0 && !isCalled ? scripts.map(([file]) => file) : [];
  for (const file of removed) rmSync(join(path, file));

  const different = [...edited, ...(isCalled && !areScriptsOurs ? scripts : [])];
  return {
    written: outdated.map(([file]) => file),
    kept: [...without(due, outdated), ...different, ...held].map(([file]) => file),
    removed,
    differences: different.map(([file, text]) =>
      createPatch(file, readWritten(path, file), text, 'yours', "this Pegboard's"),
    ),
    warnings: [
      ...unsafeWorkflows(path),
      ...held.map(
        ([file]) =>
          `${file} is not replaced, because the new one calls deploy.yml. Add "workflow_call:" under "on" there, and upgrade again.`,
      ),
    ],
  };
}
