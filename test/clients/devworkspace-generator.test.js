import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { buildWithCommand, pegboard, run } from '../support/command.js';
import { folderWith, readFiles, readText } from '../support/files.js';
import { data } from '../support/shared-data.js';
import { startNginx } from '../support/web-servers.js';

const PROJECT_DEVFILE = `schemaVersion: 2.1.0
metadata: { name: demo }
components: [{ name: tools, container: { image: example/tools } }]`;

let server;
beforeAll(async () => {
  const registry = folderWith(readFiles(data('che-7.18.2')));
  await pegboard(['import', data('che-7.60.0/che-editors.yaml'), '--registry', registry]);
  const out = await buildWithCommand(registry, [
    '--base-url',
    'https://example.com/plugin-registry/',
  ]);
  server = await startNginx(out, '/plugin-registry/');
});
afterAll(() => server?.stop());

describe.each([
  ['generator-by-entry', (id) => [`--plugin-registry-url:${server.url}v3`, `--editor-entry:${id}`]],
  ['generator-by-url', (id) => [`--editor-url:${server.url}v3/plugins/${id}/devfile.yaml`]],
])('%s', (name, editorFlags) => {
  async function generate(id) {
    const cwd = folderWith({ 'project.yaml': PROJECT_DEVFILE });
    const entrypoint = join(import.meta.dirname, 'node_modules', name, 'lib/entrypoint.js');
    const flags = ['--devfile-path:project.yaml', '--output-file:out.yaml', ...editorFlags(id)];
    return {
      cwd,
      ...(await run(process.execPath, [entrypoint, ...flags], {
        cwd,
        env: { no_proxy: '127.0.0.1' },
      })),
    };
  }

  test('resolves an editor from the output served by nginx', async () => {
    const { code, stderr, cwd } = await generate('eclipse/che-theia/latest');
    expect(code, stderr).toBe(0);
    const [template, workspace] = parseAllDocuments(readText(cwd, 'out.yaml')).map((it) =>
      it.toJS(),
    );
    expect(template).toMatchObject({
      kind: 'DevWorkspaceTemplate',
      metadata: { name: 'che-theia-demo' },
    });
    expect(template.spec.components[0].container.image).toBe('quay.io/eclipse/che-theia:7.18.2');
    expect(template.spec.events).toEqual({ preStart: ['init-container-command'] });
    expect(workspace.spec.contributions[0].kubernetes.name).toBe('che-theia-demo');
  });

  test('resolves an editor that is a devfile', async () => {
    const { code, stderr, cwd } = await generate('che-incubator/che-code/latest');
    expect(code, stderr).toBe(0);
    const { metadata, spec } = parseAllDocuments(readText(cwd, 'out.yaml'))[0].toJS();
    expect(metadata.name).toBe('che-code-demo');
    expect(spec.components[1].attributes['controller.devfile.io/container-contribution']).toBe(
      true,
    );
  });

  test('fails on an editor that is not there', async () => {
    const { code, stderr } = await generate('eclipse/che-theia/0.0.0');
    expect([code, stderr]).toEqual([1, expect.stringContaining('404')]);
  });
});
