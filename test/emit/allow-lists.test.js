import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as plist from 'plist';
import { parse, stringify } from 'yaml';
import { expect, test } from 'vitest';
import { codesOf, messagesOf } from '../support/curated.js';
import { FOR_DESKTOPS } from '../support/desktops.js';
import { listFiles, readJson, readText } from '../support/files.js';
import { built, checkFiles } from '../support/registry.js';
import { dropped } from '../support/served.js';

const WINDOWS_KEYS = {
  vscode: ['Microsoft\\VSCode'],
  cursor: ['Cursor\\Cursor', 'Microsoft\\Cursor'],
  vscodium: ['VSCodium\\VSCodium'],
  windsurf: ['Windsurf\\Windsurf', 'Windsurf\\Devin'],
  kiro: ['Microsoft\\Kiro'],
};

const listsIn = (out) => ({
  extensions: readJson(out, 'policies/allowed-extensions.json'),
  versions: readJson(out, 'policies/allowed-versions.json'),
});

test('the lists allow what is published, without platforms, and deny the rest', async () => {
  const { extensions, versions } = listsIn(await built(FOR_DESKTOPS));
  const denied = { 'acme.bad': false, evil: false, '*': false };
  const tool = ['2.0.0', '1.5.0', '1.0.0'];
  expect(extensions).toEqual({
    ...Object.fromEntries(['app', 'base', 'kit', 'native'].map((it) => [`acme.${it}`, true])),
    'acme.tool': tool,
    ...denied,
  });
  expect(versions).toEqual({
    'acme.app': ['1.0.0'],
    'acme.base': ['1.1.0', '1.0.0'],
    'acme.kit': ['1.0.0'],
    'acme.native': ['2.0.0', '1.0.0'],
    'acme.tool': tool,
    ...denied,
  });
});

test('a blocked version that the registry never had is not allowed either', async () => {
  const out = await built({
    ...dropped('acme.tool@2.0.0'),
    'pegboard.yaml': 'block: [acme.tool@1.0.0]',
  });
  expect(listsIn(out).extensions).toEqual({ 'acme.tool': ['2.0.0'], '*': false });
});

test('a release that a pin holds back is not among the versions', async () => {
  const out = await built({
    ...dropped('acme.tool@1.0.0', 'acme.tool@2.0.0'),
    'plugins/acme/tool/latest.txt': '1.0.0',
  });
  expect(listsIn(out).versions['acme.tool']).toEqual(['1.0.0']);
});

test('an empty registry denies everything in so many words', async () => {
  expect(listsIn(await built({ 'plugins/.keep': '' })).extensions).toEqual({ '*': false });
});

test('each file for Windows, macOS and Linux holds the list as a string, whatever the texts', async () => {
  const hostile = '"]]></string>&\r\n[HKEY_LOCAL_MACHINE\\Run]\n"x"="y"\u0001';
  const out = await built({
    ...FOR_DESKTOPS,
    'pegboard.yaml': stringify({
      title: `A ${hostile}`,
      block: [{ id: 'acme.tool@1.1.0', reason: hostile }],
    }),
  });
  const files = listFiles(join(out, 'policies')).filter((path) => /^(?!che-code).*\//.test(path));
  expect(files).toHaveLength(28);
  for (const path of files) {
    const allowed = readJson(out, 'policies', `${/allowed-\w+/.exec(path)[0]}.json`);
    const value = JSON.stringify(allowed);
    if (path.endsWith('.json'))
      expect(readJson(out, 'policies', path)).toEqual({ AllowedExtensions: value });
    else if (path.endsWith('.reg'))
      expect(
        readFileSync(join(out, 'policies', path), 'utf16le')
          .trim()
          .split('\r\n'),
      ).toEqual([
        'Windows Registry Editor Version 5.00',
        ...WINDOWS_KEYS[path.split('/')[0]].flatMap((key) => [
          '',
          `[HKEY_LOCAL_MACHINE\\SOFTWARE\\Policies\\${key}]`,
          `"AllowedExtensions"=${JSON.stringify(value)}`,
        ]),
      ]);
    else
      expect(plist.parse(readText(out, 'policies', path))).toMatchObject({
        PayloadType: 'Configuration',
        PayloadDisplayName: expect.stringContaining('"]]></string>&'),
        PayloadContent: [
          {
            PayloadType: expect.stringMatching(/^(com|dev)\./),
            PayloadUUID: expect.stringMatching(/^[-\dA-F]{36}$/),
            PayloadVersion: 1,
            AllowedExtensions: value,
          },
        ],
      });
  }
});

test("Che's VS Code editor gets each list as an object, and the addresses if they are known", async () => {
  const out = await built(FOR_DESKTOPS, { baseUrl: 'https://ide.example.com/sub/' });
  const configMap = (folder, list) =>
    parse(readText(folder, `policies/che-code/allowed-${list}.yaml`));
  for (const [list, allowed] of Object.entries(listsIn(out))) {
    const { metadata, data } = configMap(out, list);
    expect(metadata).toMatchObject({
      name: 'vscode-editor-configurations',
      labels: { 'app.kubernetes.io/component': 'workspaces-config' },
      annotations: { 'controller.devfile.io/mount-path': '/checode-config' },
    });
    expect(JSON.parse(data['policy.json'])).toEqual({ AllowedExtensions: allowed });
    expect(JSON.parse(data['product.json']).extensionsGallery).toMatchObject({
      serviceUrl: 'https://ide.example.com/sub/vscode/gallery',
      controlUrl: 'https://ide.example.com/sub/vscode/control.json',
    });
  }
  expect(Object.keys(configMap(await built(FOR_DESKTOPS), 'versions').data)).toEqual([
    'policy.json',
  ]);
});

test('a version that editors cannot read in a list is a warning, which its fix ends', async () => {
  const files = dropped('acme.tool@1.0.0+7', 'acme.tool@1.1.0-rc+7', 'acme.tool@1.2.0');
  const result = await checkFiles(files);
  expect(codesOf(result)).toEqual(['warning unlistable-version']);
  expect(messagesOf(result)).toContain('acme.tool 1.0.0+7, because');
  const [, item] = /list (\S+) under "block"/.exec(result.problems[0].fix);
  for (const settings of [`block: [${item}]`, 'clients: [che]'])
    expect(codesOf(await checkFiles({ ...files, 'pegboard.yaml': settings }))).toEqual([]);
});
