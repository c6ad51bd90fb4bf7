import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

/** These need the shared data or real programs, so `npm test` leaves them out. */
const OUTSIDE_SUITES = ['conformance', 'clients', 'browser', 'package', 'theia'];

const project = (name, options) => ({
  test: {
    name,
    // Vitest would leave one of two cores idle.
    maxWorkers: '100%',
    testTimeout: 60_000,
    hookTimeout: 120_000,
    globalSetup: 'test/support/global-setup.js',
    // Compiles a part of dist/ when src/ first asks for it.
    alias: [
      {
        find: /^\..*\/installation\.ts$/,
        replacement: join(import.meta.dirname, 'test/support/installation.js'),
      },
    ],
    // Vite would keep its copy of the renderer from one run to the next.
    server: { deps: { external: [/\/dist\/renderer\//] } },
    ...options,
  },
});

export default defineConfig({
  test: {
    // No test imports these; they reach the tests through dist/.
    forceRerunTriggers: ['**/src/site/**', '**/src/cli/**', '**/package.json'],
    projects: [
      project('unit', {
        // No test replaces a module, and loading them anew for each file takes half the time.
        isolate: false,
        setupFiles: 'test/support/file-setup.js',
        include: ['test/**/*.test.js'],
        exclude: ['**/node_modules/**', ...OUTSIDE_SUITES.map((suite) => `test/${suite}/**`)],
      }),
      ...OUTSIDE_SUITES.map((suite) => project(suite, { include: [`test/${suite}/*.test.js`] })),
    ],
  },
});
