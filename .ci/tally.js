// Adds up the test reports in a folder. A step that failed without a failing test counts as one.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const [folder, failedSteps] = process.argv.slice(2);
const reports = readdirSync(folder)
  .filter((name) => name.endsWith('.json'))
  .map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')));
const sum = (key) => reports.reduce((total, report) => total + report[key], 0);

const explained = reports.filter((report) => report.numFailedTests > 0).length;
const failed = sum('numFailedTests') + Math.max(0, Number(failedSteps) - explained);
console.log(`\n${sum('numPassedTests')} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
