// Stands in for src/util/installation.ts, through which all of src/ finds dist/.
import * as original from '../../src/util/installation.ts?original';
import { needProgram, needRenderer } from './compiled.js';

export * from '../../src/util/installation.ts?original';

export function packagedPath(path) {
  if (path.startsWith('dist/renderer')) needRenderer();
  else if (path.startsWith('dist')) needProgram();
  return original.packagedPath(path);
}

let digest = () => `source ${process.pid}`;

/** Builds in this process need no compiled digest, unless they take turns with the command's. */
export const programDigest = () => digest();

export function shareDigestWithCommand() {
  digest = original.programDigest;
}
