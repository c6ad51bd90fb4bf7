import { describe, expect, test } from 'vitest';
import { checkFiles } from '../support/registry.js';

const errorsIn = async (files) =>
  (await checkFiles(files)).problems
    .filter((it) => it.severity === 'error')
    .map((it) => `${it.line}:${it.column} ${it.code} ${it.message} ${it.fix}`);

describe('source.yaml', () => {
  const withText = (text) => ({ 'plugins/acme/tool/source.yaml': text });

  test.each([
    'openvsx: acme.tool',
    'openvsx: https://open-vsx.org/extension/acme/tool',
    'github: https://github.com/acme/tool.git\nasset: "*.vsix"\nkeep: "2"\npreReleases: yes',
    'url: https://example.com/tool.vsix\nversions: 1\ncooldown: 3 days',
  ])('only lacks a lock: %j', async (text) => {
    expect((await checkFiles(withText(text))).problems).toMatchObject([
      { severity: 'warning', code: 'not-locked' },
    ]);
  });

  test.each([
    ['gihub: acme/tool', /^1:1 unknown-key .*Did you mean "github"/],
    ['keep: 2', /^1:1 invalid-source This file names no source/],
    ['openvsx: a.b\ngithub: a/b', /^2:9 invalid-source Both/],
    ['openvsx: acme.tool@1.0', /^1:10 invalid-source .*goes under "versions"/],
    ['github: acme/..', /^1:9 invalid-source/],
    ['url: file:///etc/passwd', /^1:6 invalid-url/],
    [
      'url: https://me:secret@example.com/a.vsix',
      /^1:6 invalid-url This address has a user or password/,
    ],
    ['openvsx: a.b\nkeep: 0', /^2:7 invalid-value .*from 1 to 1000/],
    ['openvsx: a.b\nversions: newest', /^2:11 invalid-value .*not a range/],
    ['openvsx: a.b\ncooldown: 3', /^2:11 invalid-value .*not a duration/],
    ['openvsx: a.b\nspec:\n  containers:\n    - image: Bad Image', /^4:14 invalid-image/],
  ])('is refused: %j', async (text, error) => {
    expect(await errorsIn(withText(text))).toEqual([expect.stringMatching(error)]);
  });
});

test.each([
  ['targets: { editors: [newest] }', /invalid-value .*version of an editor/],
  ['targets: { platforms: [linux-x86] }', /invalid-value .*linux-x64/],
  ['network: { allowPrivate: [https://a.example/x] }', /Write "a\.example"/],
  ['network: { ca: absent.pem }', /missing-file/],
  ['schedule: { a: { cron: 0 0 25 * * ? } }', /invalid-schedule .*"25" is not a valid hour/],
  ['schedule: { a: { rate: 6h, delay: 6h } }', /more than one timing/],
  ['schedule: { a: { only: images } }', /no timing/],
  ['schedule: { a: { rate: 6h, timeZone: Mars } }', /not a time zone/],
  ['schedule: { a-b: { rate: 6h }, a_b: { rate: 6h } }', /variable of its own/],
])('pegboard.yaml is refused: %s', async (text, error) => {
  expect(await errorsIn({ 'pegboard.yaml': text })).toEqual([expect.stringMatching(error)]);
});

test.each([
  ['{\n  "formatVersion": 1,\n<<<<<<< HEAD\n', /^3:1 invalid-lock .*merge conflict/],
  ['{"formatVersion": 1, "id"', /invalid-lock .*not whole JSON/],
  ['{"formatVersion": 99}', /a newer Pegboard/],
  ['{"formatVersion": 1, "id": "acme/other"}', /does not belong in this file/],
  [
    '{"formatVersion": 1, "id": "acme/tool",\n"releases": [{"version": "../x"}]}',
    /^2:\d+ invalid-lock "releases.0.version"/,
  ],
])('a lock is refused: %j', async (text, error) => {
  expect(await errorsIn({ 'pegboard.yaml': '', 'lock/acme/tool.json': text })).toEqual([
    expect.stringMatching(error),
  ]);
});
