import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, readText } from './files.js';
import { dropped } from './served.js';

export const HERE = `linux-${process.arch}`;

/** One case of each kind that an allow list, `install` and `audit` must get right. */
export const FOR_DESKTOPS = {
  ...dropped(
    ['Acme.App@1.0.0', { extensionDependencies: ['acme.base', 'vscode.git'] }],
    'acme.base@1.0.0',
    'acme.base@1.1.0',
    ['acme.kit@1.0.0', { extensionPack: ['acme.app', 'acme.tool'] }],
    ['acme.native@1.0.0', { platform: HERE }],
    ['acme.native@1.0.0', { platform: 'win32-x64' }],
    ['acme.native@2.0.0', { platform: 'darwin-arm64' }],
    'acme.tool@1.0.0',
    'acme.tool@1.1.0',
    ['acme.tool@1.5.0', { preRelease: true }],
    ['acme.tool@2.0.0', { engine: '^1.999.0' }],
  ),
  'pegboard.yaml': `block:
  - { id: acme.tool@1.1.0, reason: It sends files away. }
  - acme.bad
  - evil.*
`,
};

/** An editor's command that answers as VS Code's does, and notes how it was called. */
export function fakeEditor({
  version = '1.100.0',
  installed = [],
  refuses,
  refusal = 'This extension is not allowed.',
  name = 'code',
} = {}) {
  const folder = folderWith({
    [`bin/${name}`]: `#!${process.execPath}
const fs = require('node:fs');
const args = process.argv.slice(2);
const after = (flag) => args[args.indexOf(flag) + 1];
if (args.includes('--version')) console.log(${JSON.stringify(`${version}\n0123abc\n${process.arch}`)});
if (args.includes('--list-extensions')) console.log(${JSON.stringify(installed.join('\n'))});
if (args.includes('--install-extension')) {
  const file = after('--install-extension');
  if (file.includes(${JSON.stringify(refuses ?? '\0')})) {
    console.error(${JSON.stringify(refusal)});
    process.exit(1);
  }
  const sha256 = require('node:crypto').createHash('sha256').update(fs.readFileSync(file)).digest('hex');
  fs.appendFileSync(__dirname + '/calls', JSON.stringify({ args, file, sha256 }) + '\\n');
}
`,
  });
  const command = join(folder, 'bin', name);
  chmodSync(command, 0o755);
  const log = join(folder, 'bin/calls');
  const installs = () => (existsSync(log) ? readText(log).trim().split('\n').map(JSON.parse) : []);
  return { folder, command, installs };
}
