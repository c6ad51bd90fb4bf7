import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { init } from '../../src/index.ts';
import { pegboard } from '../support/command.js';
import { folderWith, readText, writeFiles } from '../support/files.js';

test("GitLab's job writes a code quality report, whose fingerprints outlast a moved line", async () => {
  const cwd = folderWith();
  await init(cwd, { ci: 'gitlab' });
  const { script, artifacts } = parse(readText(cwd, '.gitlab-ci.yml')).check;
  const [, args, file] = /^pegboard (.*) > (.*)/.exec(script[0]);
  expect(artifacts.reports.codequality).toBe(file);
  async function report(config) {
    writeFiles(cwd, { 'pegboard.yaml': config });
    const { code, stdout } = await pegboard(args.split(' '), { cwd });
    return [code, JSON.parse(stdout)];
  }
  expect(await report('title: A')).toEqual([0, []]);
  const [code, [issue]] = await report('titel: A');
  expect([code, issue]).toEqual([
    1,
    {
      description: expect.stringContaining('title'),
      check_name: expect.any(String),
      fingerprint: expect.stringMatching(/^\w{64}$/),
      severity: 'major',
      location: { path: 'pegboard.yaml', lines: { begin: 1 } },
    },
  ]);
  expect((await report('\ntitel: A'))[1]).toMatchObject([
    { fingerprint: issue.fingerprint, location: { lines: { begin: 2 } } },
  ]);
});
