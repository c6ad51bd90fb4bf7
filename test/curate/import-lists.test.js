import { expect, test } from 'vitest';
import { curated } from '../support/curated.js';
import { importInto, linesOf } from './importing.js';

const json = JSON.stringify;
const A = { 'acme/a': { openvsx: 'acme.a' } };
const BOTH = { ...A, 'acme/b': { openvsx: 'acme.b' } };
const PINNED = { ...A, 'acme/b': { openvsx: 'acme.b', versions: '1.2.3' } };
const INSTALL = 'code --install-extension';
const PAGE = 'https://marketplace.visualstudio.com/items?itemName=';
const API = 'https://open-vsx.org/api';

const installed = (id, metadata) => ({
  identifier: { id },
  version: '1.2.3',
  location: { $mid: 1, path: `/home/me/.vscode/extensions/${id}-1.2.3`, scheme: 'file' },
  metadata: { installedTimestamp: 1, source: 'gallery', ...metadata },
});
const profile = (items, more) => json({ name: 'Ours', ...more, extensions: json(items) });
const inProfile = [
  { identifier: { id: 'acme.a' }, displayName: 'A', disabled: true },
  { identifier: { id: 'acme.b' }, version: '1.2.3' },
];

async function outcomeOf(text) {
  const result = await importInto(curated({}), text);
  return [result.sources, linesOf(result)];
}

test.each(
  Object.entries({
    "the editor's own list": json([installed('acme.a'), installed('acme.b', { pinned: true })]),
    'a profile': profile(inProfile, { settings: json({ settings: '{"a.extensions": ["x.y"]}' }) }),
    'a profile of 5 MiB': profile(inProfile, { globalState: 'x'.repeat(5 * 2 ** 20) }),
    '.gitpod.yml':
      'image: x\ntasks:\n  - init: make\nvscode:\n  extensions:\n    - acme.a\n    - acme.b@1.2.3',
    'an old .gitpod.yml': 'vscode:\n  extensions:\n    - acme.a\n    - acme.b@1.2.3:Ab+/c9==',
    'YAML with a tag and a key twice':
      'image: !ref x\nimage: y\nvscode: { extensions: [acme.a, acme.b@1.2.3] }',
    theiaPlugins: json({
      theiaPlugins: {
        first: `${API}/acme/a/latest/file/acme.a.vsix`,
        'other.name': `${API}/acme/b/\${targetPlatform}/1.2.3/file/acme.b-1.2.3@\${targetPlatform}.vsix`,
        off: null,
      },
      theiaPluginsExcludeIds: [],
    }),
    'addresses on Open VSX': `https://open-vsx.org/extension/acme/a\n${API}/acme/b/linux-x64/1.2.3/file/b.vsix`,
    'a setting that stands twice':
      '{"a": 1, "a": 2, "extensions": ["x.y"], "extensions": ["acme.a", "acme.b@1.2.3"]}',
    'nothing unwanted':
      '/* Ours */ {"recommendations":\u00a0["acme.a", "acme.b@1.2.3",], "unwantedRecommendations": []}',
    'settings.json': json({
      'x.fileExtensions': ['.js'],
      plugins: ['x.y'],
      'remote.SSH.defaultExtensions': ['acme.a'],
      'dev.containers.defaultExtensions': ['acme.b@1.2.3'],
    }),
    'an extension pack': json({ name: 'pack', extensionPack: ['acme.a', 'acme.b@1.2.3'] }),
    "a project's devfile":
      'schemaVersion: 2.2.0\nmetadata: { name: shop }\nattributes:\n  .vscode/extensions.json: |\n    { "recommendations": ["acme.a", // why\n      "acme.b@1.2.3"] }\n',
    "Ansible's variables": '---\nuser: me\nvscode_extensions:\n  - acme.a\n  - acme.b@1.2.3',
    'a JSON array': json(['acme.a', 'acme.b@1.2.3']),
    'records with other fields': json([
      { id: 'acme.a', why: 'x' },
      { publisher: 'acme', name: 'b', version: '1.2.3' },
    ]),
    'a YAML array': '---\n- acme.a # why\n- "acme.b@1.2.3"',
    'YAML records': '- id: acme.a\n- { id: acme.b, version: 1.2.3 }',
    'a YAML array on one line': "[acme.a, 'acme.b@1.2.3']",
    'groups under headings': 'Languages:\n  - acme.a\nTools:\n  - acme.b@1.2.3',
    commas: 'acme.a, acme.b@1.2.3,',
    spaces: 'acme.a acme.b@1.2.3',
    'quoted lines': '// Ours\n"acme.a",\n"acme.b@1.2.3"',
    'versions after a space': 'acme.a\nacme.b v1.2.3',
    remarks: 'acme.a - for Node.js, mostly\nacme.b@1.2.3: the other',
    CSV: 'Name,Extension ID,Version\n"Node.js, tools",acme.a,\nB,acme.b,1.2.3\n,,',
    'CSV with a title':
      'sep=;\nApproved in 2026;;\n\nPublisher;Name;Version\nacme;a;latest\nacme;b;1.2.3',
    'CSV with a cell over two lines':
      'note,id,version\n"first\n- x.y, ""second""\n",acme.a,\n5" disk,acme.b,1.2.3',
    'a heading of one word': 'Extensions\nacme.a, acme.b@1.2.3',
    'titles before the ids': '- A (acme.a) - why\n- The other: acme.b@1.2.3',
    'JSON with the fence of a Markdown page':
      '```json\n{"recommendations": ["acme.a", "acme.b@1.2.3"]}\n```\n',
    TSV: 'note\tid\tversion\n\tacme.a\nx.y\tacme.b\t1.2.3',
    'Markdown bullets':
      '# Ours\n\nPlease install these.\n\n* **acme.a** – why\n- [x] `acme.b@1.2.3`\n<!--\n- x.y\n-->',
    'Markdown links': `[![CI](https://example.com/ci.svg)](https://example.com)\n\n1. [Node.js](${PAGE}acme.a)\n2. The other (\`acme.b@1.2.3\`)`,
    'Markdown headings, and a block of JSON': `## [A](${PAGE}acme.a)\n\n\`\`\`json\n[\n  "acme.b@1.2.3"\n]\n\`\`\``,
    'a Markdown table': `| Extension | Version |\n|---|:-:|\n| [A](${PAGE}acme.a) | |\n| \`acme.b\` | 1.2.3 |\n\nThat is all.`,
    'Markdown with a command': `- acme.a\n\n\`\`\`sh\n${INSTALL} acme.b@1.2.3\n\`\`\``,
    'a script': `#!/bin/sh\n[ -x code ] || exit\n# ${INSTALL} x.y\n${INSTALL} "acme.a" --force; codium --install-extension=acme.b@1.2.3\ncode --uninstall-extension x.z`,
    'a Dockerfile': `FROM example.com/ide:1\nARG B=1.2.3\nRUN ${INSTALL} acme.a \\\n  # The other\n  --install-extension \\\n  acme.b@\${B}`,
    "a Dockerfile's exec form":
      'FROM x\nRUN ["code", "--install-extension", "acme.a", "--install-extension", "acme.b@1.2.3"]',
    'a loop': `all=(\n  acme.a # why (really)\n  "acme.b@1.2.3"\n)\nfor it in "\${all[@]}"; do\n  ${INSTALL} "$it"\ndone`,
    'a here-document': `while read -r it; do ${INSTALL} $it; done <<END\nacme.a\nacme.b@1.2.3\nEND`,
    xargs: `echo acme.a acme.b@1.2.3 | xargs -n 1 ${INSTALL}`,
    PowerShell: `$all = @(\n  "acme.a",\n  'acme.b@1.2.3'\n)\nforeach ($it in $all) { ${INSTALL} $it }`,
    'a batch file': `@echo off\r\nREM ${INSTALL} x.y\r\nfor %%e in (acme.a acme.b@1.2.3) do call ${INSTALL} %%e`,
    'a hook, and no list': json({
      postCreateCommand: `${INSTALL} "acme.a" && ${INSTALL} acme.b@1.2.3`,
    }),
  }),
)('%s gives a plain and a pinned source', async (_, text) => {
  expect(await outcomeOf(text)).toEqual([PINNED, []]);
});

test.each(
  Object.entries({
    'a Brewfile': `tap "x/y"\nbrew "node.js", args: ["a"]\ncask "visual-studio-code"\n# vscode "x.y"\nvscode "acme.a"\nvscode('acme.b') if OS.mac? # why`,
    ls: 'acme.a-1.0.0\nacme.a-1.1.0-linux-x64/\nacme.b-2.0.0-beta.1\nextensions.json',
    'ls in columns': 'acme.a-1.0.0   acme.b-2.0.0   extensions.json',
    'ls -d':
      '/home/me/.vscode/extensions/acme.a-1.0.0/\nC:\\Users\\me\\.vscode\\extensions\\acme.b-2.0.0',
    'ls -la':
      'total 8\ndrwxr-xr-x 4 me me 4096 Mar  3 04:05 .\n-rw-r--r-- 1 me me 2 Mar  3 04:05 .obsolete\ndrwxr-xr-x 4 me me 4096 Mar  3 04:05 acme.a-1.0.0\ndrwxr-xr-x@ 4 me me 4096 Mar  3 04:05 acme.b-1.0.0',
    'Quick Open': 'ext install acme.a\nvscode:extension/acme.b',
  }),
)('%s gives two plain sources', async (_, text) => {
  expect(await outcomeOf(text)).toEqual([BOTH, []]);
});

test.each([
  json([installed('acme.a', { preRelease: true })]),
  profile([{ identifier: { id: 'acme.a' }, preRelease: true }]),
  `${INSTALL} acme.a --pre-release`,
])('%s asks for pre-releases', async (text) => {
  expect(await outcomeOf(text)).toEqual([
    { 'acme/a': { openvsx: 'acme.a', preReleases: true } },
    [],
  ]);
});

test('a range may have spaces in it', async () => {
  expect((await outcomeOf('acme.a@>=1.2.0 <2.0.0'))[0]['acme/a'].versions).toBe('>=1.2.0 <2.0.0');
});

const [ERROR, WARNING] = ['error not-imported', 'warning not-carried-over'];
test.each([
  [Buffer.from('acme.a\n# \xcd\xe0\xf8\xe8', 'latin1'), 'warning encoding'],
  ['acme.a\nNode.js', ERROR],
  ['acme.a\n1.2.3', ERROR],
  ['acme.a\ntools/lint-1.0.0', ERROR],
  ['acme.a\nplease install acme.b too', ERROR],
  ['acme.a\nacme.b@newest', ERROR],
  ['- acme.a\n- Prettier', ERROR],
  ['- acme.a\n- Set `editor.formatOnSave` to true', ERROR],
  ['- acme.a\nAlso get `acme.b` if you like.', WARNING],
  ['\nacme.a, acmeb', WARNING],
  ['id,note\n,acme.b\nacme.a,', ERROR],
  ['vscode "acme.a"\nvscode "acme.#{name}"', ERROR],
  [`${INSTALL} acme.a\nxargs -n 1 ${INSTALL} <list.txt`, ERROR],
  [`${INSTALL} acme.a\nfor it in $(cat a.lst); do ${INSTALL} $it; done`, ERROR],
  [`${INSTALL} acme.a\na=$b; b=$a$a; ${INSTALL} $a`, ERROR],
  [`${INSTALL} acme.a\n${INSTALL} {{ item.id }}`, ERROR],
  [`${INSTALL} acme.a\nacme.b`, WARNING],
  [`\n${INSTALL} acme.a acme.b`, WARNING],
  ['- acme.a\n  - Setting: editor.tabSize', ERROR],
  ['{"extensions": ["acme.a", "Acme.B@1.0.0",\n"-acme.b"]}', WARNING],
  ['{"recommendations": ["acme.a", "acme.b"],\n"unwantedRecommendations": ["Acme.B"]}', WARNING],
  [
    `{"extensions": ["acme.a"],\n"postAttachCommand": ["code", "--install-extension", "x.vsix"]}`,
    WARNING,
  ],
  [
    `{"name": "x",\n"extensions": ${json(json([{ identifier: { id: 'acme.a' } }, { identifier: { id: 'vscode.git' }, disabled: true }]))}}`,
    WARNING,
  ],
])('in %j, line 2 is reported and not taken for an id', async (text, problem) => {
  expect(await outcomeOf(text)).toEqual([A, [`2 ${problem}`]]);
});

test.each(
  [
    ['{"recommendations": [\n"acme.a" "acme.b"]}', '2 error json-syntax'],
    ['vscode:\n  extensions: [acme.a\n', '2 error yaml-syntax'],
    [
      'schemaVersion: 2.2.0\nattributes:\n  .vscode/extensions.json: |\n    {"recommendations": [\n      acme]}',
      '5 error json-syntax',
    ],
    [`[${'[],'.repeat(1_000_000)}]`, '1 error limit-exceeded'],
    ['id,note\nacme.a,"open\nacme.b,', `2 ${ERROR}`],
    ['PK\x03\x04\0\nacme.a', `1 ${ERROR}`],
    [Buffer.from('plugins: []\n# \xcd\xe0\xf8\xe8', 'latin1'), '2 error encoding'],
    [`acme.a\n${'('.repeat(100_000)}`, '2 error limit-exceeded'],
  ].map(([text, problem]) => [problem, text]),
)('a broken file gives "%s"', async (problem, text) => {
  expect(await outcomeOf(text)).toEqual([{}, [problem]]);
});

test('what the editor got from a file is not looked up on Open VSX, until the registry has it', async () => {
  const text = json([
    installed('acme.a', { source: 'vsix', id: 'a-uuid' }),
    installed('corp.own', { source: 'vsix' }),
  ]);
  const registry = curated({});
  const first = await importInto(registry, text);
  expect([first.sources, linesOf(first)]).toEqual([A, [`1 ${ERROR}`]]);
  registry.write({ 'plugins/corp/own/source.yaml': 'url: https://example.com/own.vsix' });
  expect((await importInto(registry, text)).problems).toEqual([]);
});
