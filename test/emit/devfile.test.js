import { beforeAll, expect, test } from 'vitest';
import { cheFilesOf, emitChe } from '../../src/emit/che/emit-che.ts';
import { AWKWARD_ENTRIES } from '../support/awkward-entries.js';
import { parseYaml } from '../support/files.js';
import { emitted } from '../support/registry.js';

let output, devfile, first, second;
beforeAll(async () => {
  output = await emitted(AWKWARD_ENTRIES, emitChe, cheFilesOf);
  devfile = parseYaml(output['v3/plugins/acme/My_Tool/1/devfile.yaml']);
  [first, second] = devfile.components.map((component) => component.container);
});

test('every component has a valid name of its own, and volumes keep theirs', () => {
  const longName = `tmp-${'x'.repeat(59)}`;
  expect(devfile.metadata).toEqual({ name: 'my-tool' });
  expect(devfile.components.map((it) => it.name)).toEqual([
    'my-tool',
    'data-2',
    'first',
    'my-tool-2',
    'data',
    longName,
  ]);
  expect(devfile.components.slice(-2).map((it) => it.volume)).toEqual([{}, { ephemeral: true }]);
  expect(second.volumeMounts).toEqual([
    { name: 'data', path: '/b' },
    { name: longName, path: '/t' },
  ]);
});

test('mountSources is always explicit', () => {
  expect([first.mountSources, second.mountSources]).toEqual([false, true]);
});

test('endpoints stay with their container, private ones private, with a valid protocol', () => {
  expect(first.endpoints).toEqual([{ name: 'web', targetPort: 80, exposure: 'internal' }]);
  expect(second.endpoints).toEqual([
    {
      name: 'web-2',
      targetPort: 90,
      exposure: 'public',
      protocol: 'https',
      secure: false,
      path: '/x',
      attributes: { type: 'main' },
    },
    { name: 'db', targetPort: 90, exposure: 'internal', protocol: 'tcp', secure: true },
    { name: 'term-1', targetPort: 90, exposure: 'internal', protocol: 'wss', secure: false },
    {
      name: 'odd',
      targetPort: 90,
      exposure: 'internal',
      attributes: { protocol: 'grpc', secure: false },
    },
  ]);
});

test('all init containers, tasks and hooks become commands', () => {
  expect(devfile.commands).toEqual([
    { id: 'init-container-command', apply: { component: 'first' } },
    { id: 'init-container-command-2', apply: { component: 'my-tool-2' } },
    {
      id: 'say-hi',
      exec: {
        label: 'Say Hi',
        component: 'my-tool',
        commandLine: "echo 'a b'",
        workingDir: '${PROJECT_SOURCE}/x',
      },
    },
    { id: 'data-2-post-start', exec: { component: 'data-2', commandLine: 'up' } },
    { id: 'data-2-pre-stop', exec: { component: 'data-2', commandLine: 'down' } },
  ]);
  expect(devfile.events).toEqual({
    preStart: ['init-container-command', 'init-container-command-2'],
    postStart: ['data-2-post-start'],
    preStop: ['data-2-pre-stop'],
  });
});

test("workspace variables reach each container, below the container's own", () => {
  expect(first.env).toEqual([
    { name: 'BOTH', value: 'own' },
    { name: 'ALL', value: '1' },
  ]);
  expect(second.env).toEqual([
    { name: 'BOTH', value: 'shared' },
    { name: 'ALL', value: '1' },
  ]);
});

test('ports without an endpoint, and archives, are kept as attributes', () => {
  expect(devfile.components[0].attributes).toEqual({ ports: [{ exposedPort: 81 }] });
  expect(parseYaml(output['v3/plugins/acme/embedded/1/devfile.yaml']).attributes).toEqual({
    'che-theia.eclipse.org/vscode-extensions': ['https://example.com/embedded-1.vsix'],
  });
});
