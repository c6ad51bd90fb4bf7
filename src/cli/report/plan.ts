import type { Plan, PlannedContainer } from '../../plan/plan.ts';
import {
  describeMounts,
  describePlace,
  describeTotals,
  formatCpu,
  formatMemory,
} from '../../plan/words.ts';
import { section } from './columns.ts';

export function planLines(plan: Plan): string[] {
  const { plugins, containers, initContainers, endpoints, environment, conflicts, notes } = plan;
  return [
    ...section(
      'Plug-ins',
      plugins.map((it) => [
        it.id,
        it.version,
        describePlace(it) + (it.requests.length > 0 ? '' : `, for ${it.requiredBy.join(', ')}`),
      ]),
    ),
    ...section('Containers', containers.flatMap(containerRows)),
    ...section('Init containers', initContainers.flatMap(containerRows)),
    ...section(
      'Endpoints',
      endpoints.map((it) => [
        it.name,
        String(it.targetPort),
        it.public ? 'public' : 'private',
        it.plugin,
      ]),
    ),
    ...section(
      'Volumes',
      plan.volumes.map((it) => [
        it.name,
        it.ephemeral ? 'ephemeral' : 'persistent',
        it.containers.join(', '),
      ]),
    ),
    ...section(
      'Environment of every container',
      environment.map((it) => [`${it.name}=${it.value}`]),
    ),
    ...section(
      'Totals',
      plugins.length > 0
        ? describeTotals(plan).map(({ label, amount, rest }) => [
            label,
            rest ? `${amount} (${rest})` : amount,
          ])
        : [],
    ),
    ...section(
      'Notes',
      notes.map((note) => [note]),
    ),
    ...section(
      'Conflicts',
      conflicts.map(({ message }) => [message]),
    ),
    ...(conflicts.length > 0 ? [] : ['No conflicts.']),
  ];
}

function containerRows(container: PlannedContainer): string[][] {
  const { name, image, env, memoryLimitBytes, cpuLimitMillicores } = container;
  const mounts = describeMounts(container);
  return [
    [name, image],
    ['', `memory ${formatMemory(memoryLimitBytes)}, CPU ${formatCpu(cpuLimitMillicores)}`],
    ...(mounts.length > 0 ? [['', mounts.join(', ')]] : []),
    ...env.map((it) => ['', `${it.name}=${it.value}`]),
  ];
}
