// Astro's dev server over a registry: `npm run dev [-- REGISTRY]`.
import { execFileSync } from 'node:child_process';

process.env.ASTRO_TELEMETRY_DISABLED = '1';
process.env.NODE_ENV = 'development';
const registry = (process.env.PEGBOARD_DEV_REGISTRY = process.argv[2] ?? 'registry');
const built = '.astro/dev-output';

// Pages come from the live templates; the search index, the APIs and icons come from this build.
execFileSync(process.execPath, ['dist/cli/main.js', 'build', registry, '--out', built], {
  stdio: 'inherit',
});
process.env.PEGBOARD_DEV_OUTPUT = built;

const { dev } = await import('astro');
await dev({
  integrations: [
    {
      name: 'pegboard-dev',
      hooks: {
        'astro:config:setup': ({ addMiddleware }) => {
          addMiddleware({
            order: 'pre',
            entrypoint: new URL('dev-middleware.ts', import.meta.url),
          });
        },
      },
    },
  ],
});
