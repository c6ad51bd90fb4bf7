import { expect, onTestFinished } from 'vitest';
import { DOCUMENTED } from './archives.js';
import { buildWithCommand, pegboard, serveWithCommand } from './command.js';
import { curated, following } from './curated.js';
import { PROJECT, readFiles } from './files.js';
import { startOpenVsx } from './stand-ins/openvsx.js';

export const OWN_PLATFORM = `linux-${process.arch}`;

/** A refreshed registry with each case that an editor must get right, and the sample extensions. */
export async function registryForEditors() {
  const openvsx = await startOpenVsx();
  const bytes = {};
  const publish = (release, options) =>
    (bytes[[release, options?.platform].filter(Boolean).join(' ')] = openvsx.publish(
      release,
      options,
    ));
  publish('acme.app@1.0.0', {
    ...DOCUMENTED,
    displayName: 'Tidy App',
    extensionDependencies: ['acme.base'],
  });
  publish('acme.base@1.0.0');
  publish('acme.picky@1.0.0', { engine: '^1.85.0' });
  publish('acme.picky@2.0.0', { engine: '^1.120.0' });
  publish('acme.picky@3.0.0', { engine: '^1.999.0' });
  for (const platform of [OWN_PLATFORM, 'darwin-arm64', undefined])
    publish('acme.native@1.0.0', { platform, files: { built: platform ?? 'universal' } });
  publish('acme.native@2.0.0', { platform: 'win32-x64' });

  const samples = Object.entries(readFiles(`${PROJECT}/registry/plugins/pegboard`)).map(
    ([name, it]) => [`plugins/${name}`, it],
  );
  const registry = curated(
    { ...following('acme.app', 'acme.picky', 'acme.native'), ...Object.fromEntries(samples) },
    { openvsx, block: ['acme.bad'] },
  );
  const { code, stderr } = await pegboard(['refresh', registry.path], { env: registry.env });
  expect(code, stderr).toBe(0);
  return {
    openvsx,
    registry,
    bytes,
    build: (...args) => buildWithCommand(registry.path, args, { env: registry.env }),
  };
}

/** Runs `pegboard serve` for one test, and gives its address. */
export async function servedAt(out, args) {
  const server = await serveWithCommand(out, args);
  onTestFinished(() => server.stop());
  return server.url;
}
