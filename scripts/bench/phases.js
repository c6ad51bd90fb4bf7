// Loaded before the command. At its end it prints how long each phase took.
import { subscribe } from 'node:diagnostics_channel';

const phases = {};
let [current, since] = ['start', 0];

function begin(name) {
  phases[current] = (performance.now() - since) / 1000;
  [current, since] = [name, performance.now()];
}

subscribe('pegboard:phase', begin);
process.on('exit', () => {
  begin('');
  console.log(JSON.stringify(phases));
});
