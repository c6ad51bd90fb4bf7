import { expect, test } from 'vitest';
import { planForOlderEditors, planInstall } from '../../src/site/install-plan.ts';
import { inertAddress } from '../../src/site/snippets.ts';
import { groupBy } from '../../src/util/collections.ts';

/** `build('b 2 linux-x64', { needs: 'c d' })`. */
function build(text, { needs = '', pack = '', ...rest } = {}) {
  const [name, version = '1', platform = 'universal'] = text.split(' ');
  const ids = (names) =>
    names.match(/\S+/g)?.map((it) => (it.includes('.') ? it : `x.${it}`)) ?? [];
  const id = ids(name)[0].toLowerCase();
  return { id, version, platform, dependencies: ids(needs), pack: ids(pack), ...rest };
}
const supplyOf = (builds) =>
  Object.fromEntries(
    [...groupBy(builds, ({ id }) => id)].map(([id, all]) => [id, { builds: all }]),
  );
const brief = ({ downloads, obstacles, leftOut }) =>
  [
    ...[...downloads].map(
      ([platform, all]) => `${platform}: ${all.map((it) => it.id + it.version).join(' ')}`,
    ),
    ...obstacles.map(({ by, id, state }) => `stopped: ${by} needs ${id} ${state}`),
    ...leftOut.map(({ by, id, state }) => `left: ${by} needs ${id} ${state}`),
  ]
    .join('; ')
    .replaceAll('x.', '');

test.each([
  [
    'each dependency once, before what needs it',
    [build('a', { needs: 'B c' }), build('b', { needs: 'c' }), build('c 2'), build('c 1')],
    'universal: c2 b1 a1',
  ],
  [
    "the page's own version in a cycle",
    [build('a', { needs: 'b' }), build('b', { needs: 'a' }), build('a 2')],
    'universal: b1 a1',
  ],
  [
    'a release before a newer pre-release',
    [build('a', { needs: 'b' }), build('b 2', { preRelease: true }), build('b 1')],
    'universal: b1 a1',
  ],
  [
    "each platform's newest build, with that build's needs",
    [build('a', { needs: 'b' }), build('b 2 win32-x64', { needs: 'c' }), build('b 1'), build('c')],
    'universal: b1 a1; win32-x64: c1 b2 a1',
  ],
  [
    'nothing where a dependency has no build',
    [build('a', { needs: 'b' }), build('b 1 linux-x64')],
    'linux-x64: b1 a1; stopped: a needs b no-build',
  ],
  [
    'nothing for the one platform whose build lacks a dependency',
    [build('a', { needs: 'b' }), build('b 1'), build('b 1 win32-x64', { needs: 'c' })],
    'universal: b1 a1; win32-x64: ; stopped: b needs c missing',
  ],
  [
    'a pack without the member that lacks a dependency, and without what only that needs',
    [build('a', { pack: 'b e' }), build('b', { needs: 'c d' }), build('c'), build('e')],
    'universal: e1 a1; left: b needs d missing',
  ],
  [
    'what a member that is left out shares with another',
    [
      build('a', { pack: 'b e' }),
      build('b', { needs: 'c d' }),
      build('c'),
      build('e', { needs: 'c' }),
    ],
    'universal: c1 e1 a1; left: b needs d missing',
  ],
  [
    'nothing that editors have built in',
    [build('a', { needs: 'vscode.git github.copilot-chat' })],
    'universal: a1',
  ],
])('a plan has %s', (_, [own, ...others], expected) => {
  expect(brief(planInstall([own], supplyOf(others)))).toBe(expected);
});

test('an editor that is too old for the newest dependencies has a plan of its own', () => {
  const supply = supplyOf([
    build('b 3', { engine: '^1.120.0' }),
    build('b 2', { engine: '^1.90.0' }),
  ]);
  const olderFor = (engine) => {
    const own = [build('a', { needs: 'b', engine })];
    const older = planForOlderEditors(own, supply, planInstall(own, supply));
    return older && `${older.engine} ${brief(older)}`;
  };
  expect(['^1.60.0', '^1.100.0', '^1.120.0'].map(olderFor)).toEqual([
    '1.90.0 universal: b2 a1',
    '1.100.0 universal: b2 a1',
    undefined,
  ]);
});

test("the site's address means nothing to a shell", () => {
  expect(inertAddress("http://[::1]:80/a';$(b)|`c`&/%2F~x/")).toBe(
    'http://[::1]:80/a%27%3b%24%28b%29%7c%60c%60%26/%2F~x/',
  );
});
