// Type-checks the .astro files, which tsc cannot read.
import { check } from '@astrojs/check';

const failed = await check({
  root: process.cwd(),
  minimumFailingSeverity: 'warning',
  minimumSeverity: 'warning',
});
process.exitCode = failed ? 1 : 0;
