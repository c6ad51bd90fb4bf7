// What inventory and device-management tools write, and the editors' allow lists.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readInventory } from '../../src/install/inventory.ts';
import { Problems } from '../../src/model/problem.ts';
import { vsix } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import { curated } from '../support/curated.js';
import { folderWith } from '../support/files.js';
import { serving } from '../support/served.js';
import { importInto, linesOf } from './importing.js';

const row = (name, version) => ({
  name,
  path: `/home/a/.vscode/extensions/${name}-${version}`,
  publisher: 'Acme',
  publisher_id: '0c0c0c0c-1111-2222-3333-444444444444',
  uid: '501',
  uuid: '',
  version,
});
const ROWS = [row('acme.bad', '1.0.0'), row('acme.good', '2.0.0')];
const brief = ROWS.map(({ name, publisher, version }) => ({ name, publisher, version }));
const json = (value) => JSON.stringify(value, undefined, 2);
const byLine = (values) => values.map((it) => `${JSON.stringify(it)}\n`).join('');
const table = (separator, rows) =>
  [Object.keys(rows[0]), ...rows.map(Object.values)].map((it) => it.join(separator)).join('\n');

async function inventoryOf(text) {
  const problems = new Problems();
  const found = await readInventory(join(folderWith({ input: text }), 'input'), problems);
  return { found: found.map((it) => `${it.id}@${it.version}`), problems: problems.list };
}

test.each(
  Object.entries({
    "osquery's JSON": json(ROWS),
    'the same with three columns': json(brief),
    "osquery's CSV": table('|', ROWS),
    "osquery's table": `+---+---+---+\n${table(' | ', brief).replace(/^.*$/gm, '| $& |')}\n+---+---+---+`,
    "osquery's lines": ROWS.map((it) =>
      Object.entries(it)
        .map(([key, value]) => `${key.padStart(12)} = ${value}\n`)
        .join(''),
    ).join('\n'),
    "osquery's log": byLine([
      ...ROWS.map((columns) => ({
        name: 'pack.vscode',
        hostIdentifier: 'a.example.com',
        columns,
        action: 'added',
      })),
      { name: 'pack.vscode', columns: row('acme.old', '1.0.0'), action: 'removed' },
    ]),
    "osquery's snapshot": byLine([{ name: 'pack.vscode', snapshot: ROWS, action: 'snapshot' }]),
    "Fleet's software": json({
      software: [
        { id: 7, name: 'Slack.app', version: '4.0', source: 'apps' },
        ...brief.map((it, id) => ({ id, ...it, source: 'vscode_extensions' })),
      ],
    }),
    'records by machine': json([
      { host: 'a.example.com', extensions: ['acme.bad@1.0.0', 'acme.good@2.0.0'] },
    ]),
    'a cell by machine': 'Device,Extensions\nPC-1,"acme.bad@1.0.0;acme.good@2.0.0"',
    'titles beside folders': json(
      ROWS.map(({ path }) => ({ Name: 'A Tool', Publisher: 'Acme Inc.', InstallLocation: path })),
    ),
    "PowerShell's JSON": json(
      ROWS.map((it) => ({ ComputerName: 'PC-1', ExtensionId: it.name, Version: it.version })),
    ),
    "PowerShell's table":
      '\nComputer Name      Version\n-------- ----      -------\nPC 1     acme.bad  1.0.0\nPC 1     acme.good 2.0.0\n',
    "PowerShell's list":
      '\nName    : acme.bad\nVersion : 1.0.0\n\nName    : acme.good\nVersion : 2.0.0\n',
    "PowerShell's CSV":
      '#TYPE System.Management.Automation.PSCustomObject\n"Publisher","Name","Version"\n"acme","bad","1.0.0"\n"acme","good","2.0.0"',
    "PowerShell's versions": json(
      ROWS.map((it) => ({
        Name: it.name,
        Version: { Major: Number(it.version[0]), Minor: 0, Build: 0, Revision: -1 },
      })),
    ),
    "a user's id and the editor's version":
      'Id,Version,ExtensionId,ExtensionVersion\na.user,1.96.0,acme.bad,1.0.0\na.user,1.96.0,acme.good,2.0.0',
    "Intune's script output":
      'DeviceName,UserName,PreRemediationDetectionScriptOutput\nPC1,a.user,"acme.bad@1.0.0, acme.good@2.0.0"\nPC2,b.user,',
    'rows with a verdict': 'Extension,Version,Allowed\nacme.bad,1.0.0,false\nacme.good,2.0.0,true',
    "Jamf's result": '<result>acme.bad@1.0.0\nacme.good@2.0.0</result>',
    'YAML records': '- name: acme.bad\n  version: 1.0.0\n- name: acme.good\n  version: 2.0.0',
    "Nix's records":
      '{ pkgs, ... }: [\n{ name = "bad"; publisher = "acme"; version = "1.0.0"; sha256 = "a"; }\n{\n name = "good";\n publisher = "acme";\n version = "2.0.0";\n}\n]',
  }),
)('%s is read whole', async (_, text) => {
  expect(await inventoryOf(text)).toEqual({
    found: ['acme.bad@1.0.0', 'acme.good@2.0.0'],
    problems: [],
  });
});

test('an import does not hold an extension to the version that some machine happens to have', async () => {
  const { sources } = await importInto(curated({}), json(ROWS));
  expect(sources['acme/bad']).toEqual({ openvsx: 'acme.bad' });
});

test.each([
  json([{ name: 'Python', publisher: 'Microsoft', version: '1.0.0' }]),
  json([{ name: 'Bad Tool', publisher: 'Acme', version: '1.0.0' }]),
  json([{ id: 'not known', name: 'tool', publisher: 'acme' }]),
  'name,publisher\nNode.js,Acme',
  'Device,User,State\nPC1,a.user,OK',
])('%s becomes no id', async (text) => {
  const { found, problems } = await inventoryOf(text);
  expect([found, problems.map((it) => it.severity)]).toEqual([[], ['error']]);
});

test('a summary never says "0 blocked" of rows that it could not read', async () => {
  const registry = curated({ 'plugins/a.vsix': vsix('acme.good@2.0.0') }, { block: ['acme.bad'] });
  const { url: from } = await serving((await registry.build()).out);
  const audit = (text) =>
    pegboard(['audit', join(folderWith({ input: text }), 'input'), '--from', from]);
  expect((await audit(json(ROWS))).stdout).toContain('2 extensions checked: 1 blocked, 0 unknown');
  for (const text of [json([ROWS[1], { name: 'Bad Tool' }]), json({ unknown: 'form' })]) {
    const { code, stdout } = await audit(text);
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/checked. 1 row or file could not be checked/),
    ]);
  }
});

test.each([
  'with pkgs.vscode-extensions; [\n  acme.one # acme.old\n  acme."two"\n]',
  '{ pkgs, ... }:\n{\n  programs.vscode.extensions = [ pkgs.vscode-extensions.acme.one pkgs.open-vsx.acme.two ];\n}',
  '- name: acme.one\n- name: acme.two\n  state: present',
])('%s names two extensions', async (text) => {
  const { sources, problems } = await importInto(curated({}), text);
  expect([Object.keys(sources).sort(), problems]).toEqual([['acme/one', 'acme/two'], []]);
});

describe('an allow list', () => {
  const ALLOWED = {
    'acme.one': true,
    'acme.two': ['1.0.0', '1.1.0@linux-x64'],
    'acme.bad': false,
    other: 'stable',
    '*': false,
  };
  const text = JSON.stringify(ALLOWED);
  const utf16 = (it) => Buffer.from(`\ufeff${it}`, 'utf16le');
  const reg = (value) =>
    utf16(
      `Windows Registry Editor Version 5.00\r\n\r\n[HKEY_LOCAL_MACHINE\\A]\r\n"AllowedExtensions"=${value}\r\n`,
    );
  const hex = Buffer.from(`${text}\0\0`, 'utf16le')
    .toString('hex')
    .match(/../g)
    .join()
    .replace(/.{60}/g, '$&\\\r\n  ');

  test.each(
    Object.entries({
      'in settings.json': json({
        'editor.tabSize': 2,
        'extensions.allowed': ALLOWED,
        'remote.SSH.defaultExtensions': ['acme.bad'],
      }),
      bare: json(ALLOWED),
      'as policy.json': json({ AllowedExtensions: text }),
      'as an object in policy.json': json({ AllowedExtensions: ALLOWED }),
      'pasted with its key': `"extensions.allowed": ${json(ALLOWED)},`,
      'pasted without its braces': json(ALLOWED).slice(1, -1),
      'in YAML': 'acme.one: true\nacme.two: [1.0.0, 1.1.0]\nacme.bad: false\nother: stable',
      'in a ConfigMap': `apiVersion: v1\nkind: ConfigMap\ndata:\n  policy.json: |\n    {"AllowedExtensions": ${text}}`,
      'as .reg': reg(JSON.stringify(text)),
      'as .reg in hex': reg(`hex(7):${hex}`),
      'in a macOS profile': `<plist><dict><key>AllowedExtensions</key>\n<string>${text.replaceAll('"', '&quot;')}</string></dict></plist>`,
    }),
  )('%s gives the allowed ids, and never the denied one', async (_, input) => {
    const { sources, problems } = await importInto(curated({}), [input]);
    expect(sources).toEqual({
      'acme/one': { openvsx: 'acme.one' },
      'acme/two': { openvsx: 'acme.two', versions: '1.0.0 || 1.1.0' },
    });
    expect(problems.map((it) => `${it.severity} ${/"(.*?)"/.exec(it.message)[1]}`).sort()).toEqual([
      'warning acme.bad',
      'warning other',
    ]);
  });

  test('with an odd value still denies', async () => {
    const result = await importInto(curated({}), 'acme.bad: false\nacme.odd: no\nacme.one: true');
    expect([Object.keys(result.sources), linesOf(result)]).toEqual([
      ['acme/one'],
      ['1 warning not-carried-over', '2 error not-imported'],
    ]);
  });
});

const RULES = { 'extensions.allowed': { 'acme.one': true, acme: false, 'other.two': false } };
const WISHES = ['acme.two', 'other.two'];

test.each([
  json({ settings: RULES, extensions: { recommendations: WISHES } }),
  json({ customizations: { vscode: { settings: RULES, extensions: WISHES } } }),
  'Extension,Allowed\nacme.one,true\nacme.two,false\nother.two,No',
  'Extension,Blocked\nacme.one,no\nacme.two,yes',
])('what %s denies is not imported', async (text) => {
  const { sources } = await importInto(curated({}), text);
  expect(Object.keys(sources)).toEqual(['acme/one']);
});
