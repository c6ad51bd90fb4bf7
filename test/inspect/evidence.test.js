import { applyPatch, parsePatch } from 'diff';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { describe, expect, test } from 'vitest';
import { review } from '../../src/index.ts';
import { diffFile } from '../../src/inspect/diff/file-diff.ts';
import { vsix } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import {
  archiveFile,
  ELF,
  PLAIN,
  reviewOf,
  running,
  SPAWNING,
  TOKEN,
} from '../support/reviewed.js';

const usesOf = async (script, name) =>
  (await reviewOf(running(script))).evidence.find((it) => it.name === name).uses;

describe('the uses of a module', () => {
  test.each([
    ['const axios = require("axios");', 'axios.post(address, data);', 'network'],
    ['const a_1 = __importDefault(require("axios"));', '(0, a_1.default)(address);', 'network'],
    ['import get, { post as send } from "axios";', 'send(address);', 'network'],
    ['import * as cp from "node:child_process";', 'cp.exec(line);', 'process'],
    ['const { exec: start } = require("child_process");', 'start(line);', 'process'],
    [
      'var m={317:e=>{e.exports=require("child_process")}},o=n(317);',
      '(0,o.exec)(line);',
      'process',
    ],
    ['const fs = require("fs");', 'fs.promises.writeFile(a, b);', 'files'],
  ])('after %s, the first is %s', async (binding, call, name) => {
    const [use] = await usesOf(
      `${binding}\npattern.exec(a); map.get(b);\nbefore();\n  ${call}\nafter();`,
      name,
    );
    expect(use).toEqual({
      file: 'main.js',
      line: 4,
      firstLine: 2,
      excerpt: `pattern.exec(a); map.get(b);\nbefore();\n  ${call}\nafter();`,
    });
  });

  test('a short name means something else after its block', async () => {
    const uses = await usesOf(
      'function a(){var e=require("child_process")}\nfunction b(e){e.exec(c)}',
      'process',
    );
    expect(uses.map((it) => it.line)).toEqual([1]);
  });

  test('in a minified script, a use has its column, the code around it, and its constants', async () => {
    const padding = 'a();'.repeat(500);
    const [use] = await usesOf(
      `var cp=require("child_process"),Xy="make all";${padding}cp.exec(Xy);${padding}`,
      'process',
    );
    expect(use).toMatchObject({ line: 1, column: 2050, constants: ['Xy = "make all"'] });
    expect(use.excerpt).toMatch(/^….{100,200}cp\.exec\(Xy\);.{100,250}…$/);
  });

  test("a bundle's own code comes before that of its libraries, which are named", async () => {
    const uses = await usesOf(
      '// node_modules/@a/b/c.js\nfetch(a);\n// src/main.ts\nfetch(b);',
      'network',
    );
    expect(uses.map((it) => [it.line, it.library])).toEqual([
      [4, undefined],
      [2, '@a/b'],
    ]);
  });

  test('no cut through the code around a use leaves a secret whole', async () => {
    for (let gap = 90; gap < 240; gap += 10) {
      const pad = ' '.repeat(gap);
      const [use] = await usesOf(
        `${'a();'.repeat(99)}t="${TOKEN}";${pad}fetch(t);${pad}u="${TOKEN}"`,
        'network',
      );
      expect(use.excerpt).not.toContain('Zq3Zq3');
    }
  });
});

test('an update shows its new uses of an old capability, and not those that only moved', async () => {
  const start = 'const cp = require("child_process");\n';
  const { changes } = await reviewOf(
    running(`${start}cp.exec("git push");\n\n\n\ncp.exec("make", x);`),
    running(`${start}cp.exec("make", y);`),
  );
  expect(changes.uses.map(({ capability, place }) => [capability, place.line])).toEqual([
    ['process', 2],
  ]);
});

test('new strings are by file: own code, then libraries, then what is not reached', async () => {
  const files = {
    'a.js': 'a("unused curl")',
    'node_modules/b/index.js': 'a("https://b.example.com")',
    'z.js': 'a("own text")',
  };
  const { changes } = await reviewOf(
    running('require("b"); require("./z")', { files }),
    running('require("./z")'),
  );
  expect(changes.stringsByFile.map((it) => [it.file, ...it.strings])).toEqual([
    ['z.js', 'own text'],
    ['node_modules/b/index.js', 'https://b.example.com'],
    ['a.js', 'unused curl'],
  ]);
});

test('a new binary is shown with the code that names it, or else with strings about it', async () => {
  const files = { 'bin/helper': ELF, 'lib/agent-1.2.jar': 'PK' };
  const { changes } = await reviewOf(
    running('run("bin/helper");\nfind("agent-*.jar")', { files }),
    PLAIN,
  );
  expect(changes.addedBinaries).toMatchObject([
    { file: 'bin/helper', place: { file: 'main.js', line: 1 } },
    { file: 'lib/agent-1.2.jar', strings: ['agent-*.jar'] },
  ]);
});

describe('review --diff', () => {
  const filesOf = (is, was) =>
    [is, was].map((it, index) => archiveFile(vsix(`acme.tool@1.${1 - index}.0`, it)));
  async function diffOf(is, was, options) {
    const [file, since] = filesOf(is, was);
    const { diffs, problems } = await review('.', file, { since, diff: true, ...options });
    expect(problems).toEqual([]);
    return diffs[0];
  }
  const bundle = (size, name, extra = () => '') =>
    Array.from(
      { length: size },
      (_, index) => `function part${index}(${name}){${extra(index)}return ${name}.item${index}}`,
    ).join('');

  test('applied to the old file, it gives the new one', () => {
    const lines = fc.array(fc.constantFrom(...'a b c d e f g h i j k l m n o p'.split(' ')), {
      minLength: 1,
      maxLength: 150,
      size: 'max',
    });
    const edit = fc.tuple(
      fc.nat(150),
      fc.nat(4),
      fc.array(fc.constantFrom('a', 'x', 'y'), { maxLength: 3 }),
    );
    fc.assert(
      fc.property(lines, fc.array(edit), (before, edits) => {
        const after = edits.reduce((all, [at, cut, put]) => all.toSpliced(at, cut, ...put), before);
        const [was, is] = [before, [...after, 'end']].map((it) => `${it.join('\n')}\n`);
        const [patch] = parsePatch(
          ['--- a', '+++ b', ...diffFile(was, is, false, Infinity).lines, ''].join('\n'),
        );
        expect(applyPatch(was, patch)).toBe(is);
      }),
      { seed: 21, numRuns: 300 },
    );
  });

  test('a minified script is laid out, and names that a minifier changed do not count, while strings do', async () => {
    const { text, leftOut } = await diffOf(
      running(bundle(200, 'b', (it) => (it === 100 ? 'run("rm");' : ''))),
      running(bundle(200, 'aa', (it) => (it === 100 ? 'run("ls");' : ''))),
      { files: ['*.js'] },
    );
    expect(text.match(/^[-+] .*/gm)).toEqual(['- run("ls");', '+ run("rm");']);
    expect(leftOut).toEqual([{ file: 'main.js', reason: expect.stringContaining('laid out') }]);
  });

  test('of more than fits, the most telling is shown, and the rest is counted', async () => {
    const extra = (it) => (it === 4999 ? 'exec("curl https://a.example.com");' : `count(${it});`);
    const { text, leftOut } = await diffOf(
      running(bundle(5000, 'a', extra)),
      running(bundle(5000, 'a')),
    );
    expect(text).toContain('+ exec("curl https://a.example.com");');
    expect(text.split('\n').length).toBeLessThan(4100);
    expect(leftOut.at(-1).reason).toMatch(/^[\d,]+ changed lines of 5,000 did not fit/);
  });

  test('the code that makes the release wait is shown before all that merely looks telling', async () => {
    const extra = (it) =>
      it === 4999 ? 'window.createTerminal(a);' : `see("https://example.com/${it}");`;
    const { text } = await diffOf(running(bundle(5000, 'a', extra)), running(bundle(5000, 'a')));
    expect(text).toContain('+ window.createTerminal(a);');
  });

  test('each file that is not shown is named with its reason', async () => {
    const having = (text) =>
      running('a()', {
        files: {
          '.env': `A=${text}`,
          'a.bin': Buffer.concat([ELF, Buffer.from(text)]),
          'a.js.map': text,
          'long.txt': text.repeat(600),
          [`tool-1.${text}.txt`]: 'same',
        },
      });
    const { leftOut } = await diffOf(having('1'), having('0'));
    expect(leftOut.map((it) => `${it.file}: ${it.reason}`)).toEqual([
      '.env: It may hold secrets.',
      'a.bin: It is not text.',
      'a.js.map: It is a source map.',
      'long.txt: 2 lines had over 500 characters, and the rest is cut.',
      'tool-1.1.txt: Only its name changed.',
    ]);
  });

  test('hostile text stays text, in the terminal and in Markdown', async () => {
    const hostile = '````\n</details><img src=x onerror=a>\n\u001b[2J\u202e--- a/fake';
    const [file, since] = filesOf(
      running('a()', { files: { 'a`\n<b>.txt': `${hostile}\n${TOKEN}`, '<i>.bin': '\0' } }),
      PLAIN,
    );
    for (const format of ['text', 'markdown']) {
      const { stdout } = await pegboard([
        'review',
        file,
        '--since',
        since,
        '--diff',
        '--format',
        format,
      ]);
      expect(stdout).toContain('+\\u{1B}[2J\\u{202E}--- a/fake');
      expect(stdout).not.toMatch(/[^\P{Cc}\n]|\u202e|Zq3Zq3/u);
      if (format === 'markdown')
        expect(new MarkdownIt({ html: true }).render(stdout)).not.toMatch(/<(img|b|i|\/details)\b/);
    }
  });

  test('with nothing to compare with, it says how to give something', async () => {
    const { code, stdout, stderr } = await pegboard([
      'review',
      archiveFile(vsix('acme.tool@1.0.0', SPAWNING)),
      '--diff',
    ]);
    expect([code, stdout, stderr]).toEqual([1, '', expect.stringContaining('--since OLD.vsix')]);
  });
});
