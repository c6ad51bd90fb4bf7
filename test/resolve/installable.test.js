import { expect, test } from 'vitest';
import { PNG, vsix } from '../support/archives.js';
import { codesOf, messagesOf } from '../support/curated.js';
import { entry } from '../support/entries.js';
import { checkFiles } from '../support/registry.js';

test.each([
  ['acme.tool@2.0', {}, 'three numbers'],
  ['acme.tool@0.1.0.0', {}, 'three numbers'],
  ['acme.tool@1.02.0', {}, 'three numbers'],
  ['acme.my_tool@1.0.0', {}, 'only letters, digits and "-"'],
  ['ac_me.tool@1.0.0', {}, 'only letters, digits and "-"'],
  ['acme.my.tool@1.0.0', {}, 'only letters, digits and "-"'],
  ['acme.tool@1.0.0', { engines: {} }, 'no "engines.vscode"'],
  ['acme.tool@1.0.0', { engine: '~1.80' }, 'cannot read "~1.80"'],
  ['acme.tool@1.0.0', { platform: 'freebsd-x64' }, '"freebsd-x64"'],
])(
  '%s %j is published with a warning that editors cannot install it',
  async (release, options, cause) => {
    const files = { 'plugins/a.vsix': vsix(release, options) };
    const result = await checkFiles(files);
    expect([codesOf(result), messagesOf(result)]).toEqual([
      ['warning not-installable'],
      expect.stringContaining(cause),
    ]);
    expect(result.catalog.plugins).toHaveLength(1);
    const block = /list (\S+) under "block"/.exec(result.problems[0].fix)[1];
    expect(codesOf(await checkFiles({ ...files, 'pegboard.yaml': `block: [${block}]` }))).toEqual(
      [],
    );
  },
);

test.each(['1.0.0-rc+7', '1.0.0-g0123abc'])(
  '%s is a version that editors take',
  async (version) => {
    expect(codesOf(await checkFiles({ 'plugins/a.vsix': vsix(`acme.tool@${version}`) }))).toEqual(
      [],
    );
  },
);

const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 9\n`;
const naming = (archive, icon = PNG) => ({
  ...entry('acme/tool/1.0.0', { icon: 'a.png', spec: { extensions: ['a.vsix'] } }),
  'plugins/acme/tool/1.0.0/a.vsix': archive,
  'plugins/acme/tool/1.0.0/a.png': icon,
});
const TOOL = vsix('acme.tool@1.0.0');

test.each([
  [naming(POINTER), 'git lfs pull'],
  [naming(TOOL, POINTER), 'git lfs pull'],
  [
    { ...naming(TOOL), 'pegboard.yaml': 'theme: { logo: a.svg }', 'a.svg': POINTER },
    'git lfs pull',
  ],
  [naming(''), 'whole archive'],
  [naming(TOOL.subarray(0, -30)), 'whole archive'],
  [naming('<html><title>Sign in</title>'), 'whole archive'],
])(
  'what a failed checkout or download left in the place of a named file is an error: %#',
  async (files, fix) => {
    expect((await checkFiles(files)).problems).toMatchObject([
      { severity: 'error', fix: expect.stringContaining(fix) },
    ]);
  },
);
