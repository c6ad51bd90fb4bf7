import type { Plan, PlannedContainer } from '../../plan/plan.ts';
import {
  describeMounts,
  describePlace,
  describeTotals,
  formatCpu,
  formatMemory,
} from '../../plan/words.ts';
import { badge, code, h, muted, table, type Child, type Markup } from '../markup.ts';

const ROLES = { editor: 'Editor', sidecar: 'Sidecar', init: 'Init container' };

/** A plan as a page shows it. `root` leads to the top of the site. */
export function planTree(plan: Plan, root: string): Markup {
  const { plugins, conflicts, notes, endpoints, volumes, environment } = plan;
  const containers = [...plan.containers, ...plan.initContainers];
  const link = (page: string, text: string) => h('a', { href: root + page }, text);
  return h(
    'div',
    { class: 'plan' },
    section(
      'Conflicts',
      conflicts.length > 0 &&
        h(
          'ul',
          { class: 'notices' },
          conflicts.map(({ message }) => h('li', { class: 'notice warn' }, message)),
        ),
    ),
    section(
      'What it costs',
      plugins.length > 0 && [
        h(
          'dl',
          { class: 'totals' },
          describeTotals(plan).map(({ label, amount, rest }) =>
            h(
              'div',
              {},
              h('dt', {}, label),
              h('dd', {}, h('strong', {}, amount), rest && muted(rest)),
            ),
          ),
        ),
        picture(plan),
        notes.map((note) => muted(note)),
      ],
    ),
    section(
      'Plug-ins',
      table(
        'Plug-ins',
        ['Plug-in', 'Version', 'Runs'],
        plugins.map((it) => [
          [
            link(it.page, it.displayName),
            muted(it.id, it.requests.length === 0 && `, for ${it.requiredBy.join(', ')}`),
          ],
          code(it.version),
          describePlace(it),
        ]),
      ),
    ),
    section(
      'Containers',
      containers.length > 0 && h('div', { class: 'panel folds' }, containers.map(containerFold)),
    ),
    section(
      'Endpoints',
      table(
        'Endpoints',
        ['Name', 'Port', 'Access'],
        endpoints.map((it) => [
          [code(it.name), muted(it.plugin)],
          String(it.targetPort),
          it.public ? badge('Public', 'accent') : badge('Private'),
        ]),
      ),
    ),
    section(
      'Volumes',
      table(
        'Volumes',
        ['Volume', 'Storage', 'Mounted in'],
        volumes.map((it) => [
          code(it.name),
          it.ephemeral ? 'Ephemeral' : 'Persistent',
          it.containers.join(', '),
        ]),
      ),
    ),
    section(
      'Environment of every container',
      table(
        'Workspace environment',
        ['Variable', 'Value'],
        environment.map((it) => [code(it.name), code(it.value)]),
      ),
    ),
  );
}

function section(title: string, content: Child): Child {
  return content && h('section', {}, h('h2', {}, title), content);
}

/** A box for each container with what runs in it, and a bar for its share of the memory. */
function picture({ containers, plugins }: Plan): Child {
  const largest = Math.max(1, ...containers.map((it) => it.memoryLimitBytes ?? 0));
  const embedded = plugins.filter((it) => it.runsIn === 'editor' && it.type !== 'Che Editor');
  const host = containers.find(({ role }) => role === 'editor');
  const boxes = containers.map((container) => {
    const { name, role, memoryLimitBytes: bytes } = container;
    const inside = [
      ...plugins.filter(({ id }) => id === container.plugin),
      ...(container === host ? embedded : []),
    ];
    const bar =
      bytes === undefined
        ? { class: 'unknown' }
        : { style: `width:${Math.max(1, Math.round((100 * bytes) / largest))}%` };
    return h(
      'li',
      { class: role },
      h('p', {}, h('strong', {}, name), ' ', h('span', {}, formatMemory(bytes))),
      h('div', { class: 'meter', 'aria-hidden': 'true' }, h('span', bar)),
      muted(`${ROLES[role]}: ${inside.map((it) => it.displayName).join(', ')}`),
    );
  });
  return (
    boxes.length > 0 &&
    h('ul', { class: 'pod', 'aria-label': 'Containers and their memory limits' }, boxes)
  );
}

function containerFold(container: PlannedContainer): Markup {
  const { name, role, image, memoryLimitBytes, cpuLimitMillicores, env, ports } = container;
  const facts = Object.entries({
    Image: code(image),
    Memory: formatMemory(memoryLimitBytes),
    CPU: formatCpu(cpuLimitMillicores),
    Ports: ports.join(', '),
    Mounts: describeMounts(container).join(', '),
    Environment: env.length > 0 && env.map((it) => h('p', {}, code(`${it.name}=${it.value}`))),
  }).filter(([, value]) => value);
  return h(
    'details',
    {},
    h('summary', {}, name, ' ', badge(ROLES[role])),
    h(
      'dl',
      { class: 'properties' },
      facts.map(([label, value]) => [h('dt', {}, label), h('dd', {}, value)]),
    ),
  );
}
