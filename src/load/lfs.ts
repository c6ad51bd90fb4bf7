import { readFileSync, statSync } from 'node:fs';
import { isLfsPointer } from '../archive/sniff.ts';
import type { Finding } from '../model/problem.ts';

/** The largest pointer file that Git LFS's specification allows. */
const MAX_POINTER_BYTES = 1024;

/** Whether a checkout without Git LFS has left a pointer in this file's place. */
export function holdsLfsPointer(path: string): boolean {
  return statSync(path).size <= MAX_POINTER_BYTES && isLfsPointer(readFileSync(path));
}

export function lfsPointer(subject: string): Finding {
  return {
    code: 'unreadable-file',
    message: `${subject} is only a Git LFS pointer.`,
    fix: 'Run "git lfs pull".',
  };
}
