// Preloaded into a command: gives it CORES cores, and prints how often a worker thread answered.
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';

os.availableParallelism = () => Number(process.env.CORES);
syncBuiltinESMExports();

let answers = 0;
process.on('worker', (worker) => worker.on('message', () => answers++));
process.on('exit', () => console.log(`${answers} answers`));
