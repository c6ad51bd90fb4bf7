import { onTestFinished } from 'vitest';
import { serve } from '../../src/index.ts';
import { vsix } from './archives.js';
import { built } from './registry.js';

/** Archives dropped into a registry, each given as `id@version` or `[id@version, options]`. */
export function dropped(...releases) {
  return Object.fromEntries(
    releases
      .map((it) => [it].flat())
      .map(([release, options]) => [
        `plugins/${release}-${options?.platform}.vsix`,
        vsix(release, options),
      ]),
  );
}

/** Serves an output for one test. */
export async function serving(out, options) {
  const server = await serve(out, { port: 0, ...options });
  onTestFinished(() => server.close());
  return clientOf(server, out);
}

export const servingFiles = async (files, options) => serving(await built(files, options));

export function clientOf(server, out) {
  const get = (path, init) => fetch(new URL(path, server.url), init);
  const post = (body, init) =>
    get('vscode/gallery/extensionquery', {
      method: 'POST',
      body: typeof body === 'string' ? body : JSON.stringify(body),
      ...init,
    });
  return {
    ...server,
    out,
    get,
    post,
    json: async (path, init) => (await get(path, init)).json(),
    bytes: async (path, init) => Buffer.from(await (await get(path, init)).arrayBuffer()),
    /** As an editor asks. `criteria` are `[filterType, value]`, and the default flags mean "latest only". */
    async query(criteria, { flags = 950, assetTypes = [], ...paging } = {}) {
      const all = [...criteria, [8, 'Microsoft.VisualStudio.Code'], [12, '4096']].map(
        ([filterType, value]) => ({ filterType, value }),
      );
      const { results } = await (
        await post({ filters: [{ criteria: all, ...paging }], assetTypes, flags })
      ).json();
      const { extensions, resultMetadata } = results[0];
      return {
        extensions,
        names: extensions.map((it) => it.extensionName),
        total: resultMetadata[0].metadataItems[0].count,
      };
    },
  };
}

export const VSIX_ASSET = 'Microsoft.VisualStudio.Services.VSIXPackage';
