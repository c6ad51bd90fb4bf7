import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { vsix } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import { codesOf, curated } from '../support/curated.js';
import { folderWith, listFiles, writeFiles } from '../support/files.js';
import { startGitHub } from '../support/stand-ins/github.js';
import { startFileServer } from '../support/stand-ins/server.js';
import { importInto, importPaths, linesOf } from './importing.js';

const LINT = vsix('corp.lint@1.0.0');
const COPIED = ['pegboard.yaml', 'plugins/corp/lint/corp.lint-1.0.0.vsix'];
const DEVCONTAINER = '.devcontainer/devcontainer.json';
const devcontainer = (...extensions) =>
  JSON.stringify({ customizations: { vscode: { extensions } } });

describe('a path', () => {
  test.each([
    ['tools/lint-1.0.0.vsix', 'tools/lint-1.0.0.vsix'],
    ['./lint.vsix', 'lint.vsix'],
    ['lint.VSIX', '.devcontainer/lint.VSIX'],
    ['tools\\my lint.vsix', 'tools/my lint.vsix'],
    ['${containerWorkspaceFolder}/tools/lint.vsix', 'tools/lint.vsix'],
    ['/workspaces/shop/.devcontainer/lint.vsix', '.devcontainer/lint.vsix'],
    ['file:tools/lint.vsix', 'tools/lint.vsix'],
    ['lint.theia', 'lint.theia'],
  ])('%s is reported until the file is there, and then copied', async (written, file) => {
    const [registry, project] = [
      curated({}),
      folderWith({ [DEVCONTAINER]: devcontainer(written) }),
    ];
    const run = () => importPaths(registry, [join(project, DEVCONTAINER)]);
    expect([linesOf(await run()), listFiles(registry.path)]).toEqual([
      ['1 error not-imported'],
      ['pegboard.yaml'],
    ]);
    writeFiles(project, { [file]: LINT });
    expect([(await run()).problems, listFiles(registry.path)]).toEqual([[], COPIED]);
    expect((await run()).entries).toMatchObject([{ outcome: 'unchanged' }]);
    expect((await registry.check()).problems).toEqual([]);
  });

  test.each([
    (path) => path,
    (path) => String(pathToFileURL(path)),
    (path) => `- ${path}`,
    (path) => `code --install-extension "${path}"`,
    (path) => `vscode:\n  extensions: ["${path}"]`,
    (path) => `vscode "${path}"`,
  ])('may be absolute, in any list (%#)', async (listOf) => {
    const registry = curated({});
    const result = await importInto(
      registry,
      listOf(join(folderWith({ 'a b.vsix': LINT }), 'a b.vsix')),
    );
    expect([result.problems, listFiles(registry.path)]).toEqual([[], COPIED]);
  });

  test('in a plain list is tried beside the list, in the current folder, and at home', async () => {
    const cwd = folderWith({
      'lists/all.txt': 'a.vsix\nb.vsix\n~/c.vsix',
      'lists/a.vsix': vsix('corp.a@1.0.0'),
      'b.vsix': vsix('corp.b@1.0.0'),
    });
    const env = { HOME: folderWith({ 'c.vsix': vsix('corp.c@1.0.0') }) };
    const result = await pegboard(['import', 'lists/all.txt', '--registry', 'new'], { cwd, env });
    expect([result.stderr, listFiles(join(cwd, 'new')).length]).toEqual(['', 3]);
  });

  test('gets no source on Open VSX beside it, and a damaged file is not copied', async () => {
    const project = folderWith({
      list: 'corp.lint\nlint.vsix\nbad.vsix',
      'lint.vsix': LINT,
      'bad.vsix': '<html>',
    });
    const registry = curated({});
    const result = await importPaths(registry, [join(project, 'list')]);
    expect([linesOf(result), listFiles(registry.path)]).toEqual([
      ['1 warning not-carried-over', '3 error invalid-archive'],
      COPIED,
    ]);
  });

  test('that was meant as an id can be written as the fix says', async () => {
    const { problems } = await importInto(curated({}), 'acme.theia');
    const [, id] = /write (\S+)\.$/.exec(problems[0].fix);
    expect((await importInto(curated({}), id)).sources).toEqual({
      'acme/theia': { openvsx: 'acme.theia' },
    });
  });
});

describe('an address', () => {
  test.each([
    (url) => url,
    (url) => devcontainer(url),
    (url) => `vscode:\n  extensions:\n    - ${url}`,
    (url) => JSON.stringify({ theiaPlugins: { 'other.name': url } }),
    (url) => `- [Lint](${url})`,
  ])("becomes a source under the archive's id, and is downloaded once (%#)", async (listOf) => {
    const files = await startFileServer({ 'x.vsix': LINT });
    const [registry, url] = [curated({}), `${files.url}/x.vsix?raw=true`];
    const { sources, problems } = await importInto(registry, listOf(url));
    expect([sources, problems]).toEqual([{ 'corp/lint': { url } }, []]);
    expect((await importInto(registry, listOf(url))).entries).toMatchObject([
      { outcome: 'unchanged' },
    ]);
    expect(files.requests).toHaveLength(1);
  });

  test('of a GitHub repository becomes a source that follows its releases', async () => {
    const github = await startGitHub();
    github.release('v1.0.0', { 'a.vsix': LINT });
    const { sources } = await importInto(curated({}, { github }), 'https://github.com/acme/tool');
    expect(sources).toEqual({ 'corp/lint': { github: 'acme/tool' } });
  });

  test('costs only itself if it is dead or holds a password, and a platform is filled in', async () => {
    const files = await startFileServer({ 'linux-x64.vsix': LINT });
    const list = [
      `${files.url}/gone.vsix`,
      `http://me:secret@${files.host}/x.vsix`,
      `${files.url}/\${targetPlatform}.vsix`,
      'acme.a',
    ];
    const result = await importInto(curated({}), list.join('\n'));
    expect(codesOf(result)).toEqual([
      'error not-imported',
      'error invalid-url',
      'warning not-carried-over',
    ]);
    expect(result.sources).toEqual({
      'acme/a': { openvsx: 'acme.a' },
      'corp/lint': { url: `${files.url}/linux-x64.vsix` },
    });
    expect(files.requests.map((it) => it.path).sort()).toEqual(['/gone.vsix', '/linux-x64.vsix']);
  });
});
