// Draws histories of a registry, and holds every step to the seven rules of docs/how-pegboard-decides.md.
import fc from 'fast-check';
import semver from 'semver';
import { expect, test } from 'vitest';
import { loadAndResolve } from '../../src/resolve/load-and-resolve.ts';
import { DAY } from '../support/clock.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';
import { newestFor } from './model.js';
import { BASE, OWN, TOOL, World } from './world.js';

const oneOf = (...values) => fc.constantFrom(...values);
const version = oneOf('1.0.0', '1.0.1', '1.1.0', '1.2.0', '2.0.0');
const id = oneOf(TOOL, TOOL, TOOL, BASE, OWN);
const range = fc.oneof(version, version, oneOf('*', '1.x', '>=1.1.0'));
const build = (ids) =>
  fc.record({
    id: oneOf(...ids),
    version,
    platform: oneOf('universal', 'universal', 'universal', 'linux-x64', 'win32-x64'),
    engine: oneOf('^1.60.0', '^1.60.0', '^1.100.0'),
    powers: oneOf(
      [],
      [],
      ['process'],
      ['process'],
      ['process'],
      ['network'],
      ['process', 'network'],
      ['alarm'],
    ),
    needsBase: oneOf(false, false, true),
  });
const upstreamBuilds = fc.array(build([TOOL, TOOL, TOOL, BASE]), { minLength: 1, maxLength: 3 });
const droppedBuild = build([OWN, OWN, OWN, OWN, TOOL]);
const TARGETS = { editors: ['1.90.0'], platforms: ['linux-x64'] };

const GROUPS = { pilot: { ahead: '7d' } };

const nameOf = (it) => `${it.id} ${it.version} ${it.platform}`;

function holds(rule, offenders, what) {
  expect(offenders.map(nameOf), `Rule ${rule}: ${what}`).toEqual([]);
}

/** Rule 2. A dropped archive that is published may take an id from its source, and `add` says so. */
async function arriving(world, change) {
  const before = world.seen.served;
  await change();
  const { served } = await look(world);
  const dropped = [...world.dropped.values()];
  const isReplaced = (build) =>
    (build.id === OWN && !dropped.includes(build)) ||
    (build.id === TOOL && dropped.some((it) => it.id === TOOL && !it.isWaiting)) ||
    (build.id === TOOL && world.overwritten === build);
  const withdrawn = before.filter(
    (it) => it.seenAt && it.id !== BASE && !served.includes(it) && !world.model.isBlocked(it),
  );
  holds(
    2,
    withdrawn.filter((it) => !isReplaced(it)),
    'what arrives withdraws nothing',
  );
}

/** With `outdated` held to what the refresh then does. */
async function refresh(world) {
  const { behind, rows } = await look(world);
  await arriving(world, () => world.refresh());
  const [before, after] = [rows, world.seen.rows].map(
    (it) => it.find(({ id }) => id === world.folder).latest,
  );
  const { wanted = before } = behind.find((it) => it.id === world.folder) ?? {};
  // Only a plug-in that is behind has a row.
  if (after && (!before || semver.gt(after, before)))
    expect(wanted, 'Rule 7: outdated says what a refresh brings').toBe(after);
}

function newestOfEach({ seen, settings }) {
  const editors = settings.targets ? [undefined, ...TARGETS.editors] : [undefined];
  const needed = seen.offered.some((it) => it.id === BASE) ? [BASE] : [];
  return Object.fromEntries(
    [TOOL, ...needed].flatMap((id) =>
      ['linux-x64', 'win32-x64'].flatMap((platform) =>
        editors
          .filter((editor) => !editor || platform === 'linux-x64')
          .map((editor) => [
            `${id} ${platform} ${editor ?? 'newest'}`,
            newestFor(seen.offered, { id, platform, editor }),
          ]),
      ),
    ),
  );
}

const edit = (change) => (world, value) => {
  change(world, value);
  world.save();
};

/** Each step is `[weight, what is drawn for it, what it does]`. */
const STEPS = {
  release: [
    6,
    upstreamBuilds,
    async (world, builds) => {
      for (const it of builds) world.publish(it);
      await refresh(world);
    },
  ],
  // As most real updates are: what the last release could do, under the next version.
  update: [
    5,
    oneOf(null),
    async (world) => {
      const last = world.upstream.findLast((it) => it.id === TOOL);
      if (last) world.publish({ ...last, version: semver.inc(last.version, 'patch') });
      await refresh(world);
    },
  ],
  withdraw: [
    1,
    fc.tuple(oneOf(TOOL, BASE), version),
    (world, it) => world.openvsx.withdraw(it.join('@')),
  ],
  refresh: [2, oneOf(null), refresh],
  add: [2, droppedBuild, (world, it) => arriving(world, () => world.add(it))],
  drop: [
    3,
    fc.tuple(droppedBuild, oneOf('a', 'b'), fc.boolean()),
    (world, [it, name, refreshes]) =>
      arriving(world, async () => {
        const path = `plugins/${name}.vsix`;
        world.overwritten = world.dropped.get(path);
        world.drop(it, path);
        // Until an id has a record, its dropped archives are only compared with each other.
        if (refreshes || world.model.recorded(it.id).length === 0) await world.refresh();
      }),
  ],
  approve: [6, fc.nat(5), (world, index) => world.approve(index)],
  deleteApproval: [4, fc.nat(5), (world, index) => world.deleteApproval(index)],
  block: [3, fc.record({ id, range }), edit((world, it) => world.model.blocks.push(it))],
  lift: [2, oneOf(null), edit((world) => world.model.blocks.shift())],
  blockAndLift: [
    1,
    fc.tuple(fc.record({ id, range }), fc.boolean()),
    async (world, [block, prune]) => {
      await world.refresh({ prune });
      const before = (await look(world)).served;
      world.model.blocks.push(block);
      world.save();
      await world.refresh({ prune });
      await look(world);
      world.model.blocks.pop();
      world.save();
      const { served } = await look(world);
      holds(
        4,
        before.filter((it) => !served.includes(it)),
        'lifting a block gives back all',
      );
    },
  ],
  advisory: [2, fc.record({ id, range: version }), edit((world, it) => world.advisories.push(it))],
  pin: [3, oneOf(0, 0, 0, 1, 1, 2, undefined), (world, index) => world.pin(index)],
  range: [
    1,
    oneOf(undefined, '1.x', '~1.0.0', '>=1.1.0'),
    edit((world, it) => (world.source.versions = it)),
  ],
  targets: [1, oneOf(TARGETS, undefined), edit((world, it) => (world.settings.targets = it))],
  pilot: [1, oneOf(GROUPS, GROUPS, undefined), edit((world, it) => (world.settings.groups = it))],
  wait: [
    3,
    oneOf(1, 4, 8),
    (world, days) => {
      world.registry.clock.advance(days * DAY);
      return refresh(world);
    },
  ],
  rename: [2, oneOf(null), (world) => world.rename()],
  removeAndAdd: [2, oneOf(null), (world) => world.removeAndAdd()],
  prune: [
    4,
    oneOf(null),
    async (world) => {
      await refresh(world);
      const before = newestOfEach(world);
      await world.refresh({ prune: true });
      await look(world);
      expect(before, 'Rule 4: pruning keeps the newest release').toMatchObject(newestOfEach(world));
    },
  ],
  cutShort: [
    2,
    fc.tuple(build([TOOL, BASE]), fc.boolean()),
    async (world, [it, isAdvised]) => {
      world.publish(it);
      if (isAdvised) world.advisories.push({ id: it.id, range: it.version });
      world.save();
      await world.refreshCutShort();
      const { served } = await world.observe();
      const named = served.filter((it) => world.model.isBlocked(it));
      holds(5, named, 'an advisory takes effect with the release that it names');
    },
  ],
};

/** Checks the rules that hold at every moment, and notes which builds wait. */
async function look(world) {
  const { model } = world;
  const seen = await world.observe();
  const { errors, offered, served, rows, behind } = seen;
  expect(errors, 'Rule 6: the registry can be built').toEqual([]);
  for (const rule of [6, 1, 3])
    holds(
      rule,
      served.filter((it) => model.ruleAgainst(it) === rule),
      'editors must not get these',
    );

  for (const id of [TOOL, BASE, OWN]) {
    const own = rows.filter((row) => extensionIn(row) === id);
    const versions = semver.rsort([
      ...new Set(offered.filter((it) => it.id === id).map((it) => it.version)),
    ]);
    const listed = semver.rsort([...new Set(own.flatMap((it) => it.versions))]);
    expect(listed, `Rule 7: list has the gallery's versions of ${id}`).toEqual(versions);
    for (const row of own) {
      expect(row.latest, 'Rule 7: latest is the newest').toBe(row.versions[0] ?? null);
      const { latest = row.latest } = behind.find((it) => it.id === row.id) ?? {};
      expect(latest, 'Rule 7: outdated agrees with list').toBe(row.latest);
    }
    // A dependency also waits, for no fault of its own, while only waiting releases need it.
    const waiting = own.flatMap((it) => it.withheld).filter((it) => it.reason === 'review');
    const present = [...world.locked(), ...world.dropped.values()];
    for (const build of id === BASE ? [] : present.filter((it) => it.id === id && it.seenAt))
      build.isWaiting ||=
        !served.includes(build) && waiting.some((it) => isAbout(it, build, present));
  }
  return (world.seen = seen);
}

/** The steps by which the curator may end a rollout: they turn it off, or take away the release before the update. */
const ENDING_ROLLOUTS = ['pilot', 'range', 'removeAndAdd', 'drop'];

/** The pilot has the same releases as everyone else, and an update a week before them. */
function checkPilot({ seen: { offered, served, pilot }, withPilotSince, registry }, stepName) {
  if (!pilot || ENDING_ROLLOUTS.includes(stepName)) withPilotSince.clear();
  if (!pilot) return;
  const now = registry.clock.now();
  expect(new Set(pilot.served), 'Rule 6: a block and a review hold for the pilot too').toEqual(
    new Set(served),
  );
  holds(
    2,
    offered.filter((it) => !pilot.offered.includes(it)),
    'the pilot lacks nothing',
  );
  // A folder that gets its old name back has its old lock again, which may have nothing before the update.
  const hasEarlier = (it) =>
    offered.some(({ id, version }) => id === it.id && semver.lt(version, it.version));
  if (stepName === 'rename')
    for (const it of offered) if (!hasEarlier(it)) withPilotSince.delete(it);
  holds(
    7,
    offered.filter((it) => now < withPilotSince.get(it) + 7 * DAY),
    'only time ends a rollout',
  );
  for (const it of pilot.offered)
    if (!offered.includes(it) && !withPilotSince.has(it)) withPilotSince.set(it, now);
}

const extensionIn = ({ id }) => (id === 'acme/renamed' ? TOOL : id.replace('/', '.'));

/** Whether a row of `list` surely speaks of this build, and not of another with its version. */
function isAbout({ version, platforms }, build, present) {
  const namesakes = new Set(present.filter((it) => it.id === build.id && it.version === version));
  if (!namesakes.has(build)) return false;
  const meant = [...namesakes].filter((it) => !platforms || platforms.includes(it.platform));
  return meant.length === 1 && meant[0] === build;
}

const step = fc.oneof(
  ...Object.entries(STEPS).map(([name, [weight, drawn]]) => ({
    weight,
    arbitrary: fc.tuple(fc.constant(name), drawn),
  })),
);
const history = fc.record({
  keep: oneOf(1, 1, 2, 3),
  groups: oneOf(GROUPS, undefined),
  first: upstreamBuilds,
  second: upstreamBuilds,
  steps: fc.array(step, { maxLength: 20, size: 'max' }),
});

const RUNS = Number(process.env.PEGBOARD_TEST_RUNS ?? 25);

test('no history breaks a rule', { timeout: 60_000 + RUNS * 10_000 }, async () => {
  const openvsx = await startOpenVsx();
  const reasons = new Set();
  await fc.assert(
    fc.asyncProperty(history, async ({ keep, groups, first, second, steps }) => {
      const world = new World(openvsx);
      world.source.keep = keep;
      world.settings.groups = groups;
      world.save();
      await look(world);
      for (const [name, value] of [['release', first], ['release', second], ...steps]) {
        const earlier = world.seen;
        await STEPS[name][2](world, value);
        // The steps that look for themselves end by doing so.
        const { rows } = world.seen === earlier ? await look(world) : world.seen;
        checkPilot(world, name);
        for (const { reason } of rows.flatMap((it) => it.withheld)) reasons.add(reason);
      }
      if (rowOf(world)?.withheld.length > 0) {
        const { catalog } = await loadAndResolve(world.path, { assembly: 'team' });
        expect(catalog, 'Rule 6: an assembly can be built').toBeDefined();
      }
      world.close();
    }),
    {
      seed: Number(process.env.PEGBOARD_TEST_SEED ?? 22),
      numRuns: RUNS,
      unbiased: true,
      endOnFailure: !process.env.PEGBOARD_TEST_SHRINK,
      includeErrorInReport: true,
    },
  );
  expect([...reasons]).toEqual(
    expect.arrayContaining(['advisory', 'blocked', 'pin', 'review', 'rollout']),
  );
});

const rowOf = ({ seen, folder }) => seen.rows.find((it) => it.id === folder);
