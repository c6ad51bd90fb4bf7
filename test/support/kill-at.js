// Loaded with --import, it kills the process just before its KILL_AT-th change to a file's name.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

let count = 0;
for (const name of ['mkdtempSync', 'renameSync', 'rmSync', 'rmdirSync']) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (++count === Number(process.env.KILL_AT)) process.kill(process.pid, 'SIGKILL');
    return real(...args);
  };
}
syncBuiltinESMExports();
process.on('exit', () => console.log(`${count} changes`));
