import { unlessEmpty } from '../../util/collections.ts';
import type { Container } from '../../model/schemas/spec.ts';
import { shellJoin } from '../../util/shell.ts';
import { UniqueNames } from './names.ts';

export interface NamedContainer {
  readonly container: Container;
  /** The name of its component. */
  readonly name: string;
}

/** Init containers, tasks and lifecycle hooks: a devfile expresses all three as commands. */
export function toCommandsAndEvents(
  containers: readonly NamedContainer[],
  initContainers: readonly NamedContainer[],
) {
  const ids = new UniqueNames();
  const preStart = initContainers.map(({ name }) => ({
    id: ids.claim('init-container-command'),
    apply: { component: name },
  }));

  const tasks = containers.flatMap(({ container, name }) =>
    (container.commands ?? []).map((task) => ({
      id: ids.claim(task.name),
      exec: {
        label: task.name,
        component: name,
        commandLine: shellJoin(task.command),
        workingDir: task.workingDir?.replaceAll('$(project)', '${PROJECT_SOURCE}'),
      },
    })),
  );

  const hooks = (event: 'postStart' | 'preStop', suffix: string) =>
    containers.flatMap(({ container, name }) => {
      const command = unlessEmpty(container.lifecycle?.[event]?.exec?.command);
      if (!command) return [];
      const exec = { component: name, commandLine: shellJoin(command) };
      return { id: ids.claim(`${name}-${suffix}`), exec };
    });
  const postStart = hooks('postStart', 'post-start');
  const preStop = hooks('preStop', 'pre-stop');

  const events = Object.entries({ preStart, postStart, preStop })
    .filter(([, commands]) => commands.length > 0)
    .map(([event, commands]) => [event, commands.map(({ id }) => id)] as const);
  return {
    commands: unlessEmpty([...preStart, ...tasks, ...postStart, ...preStop]),
    events: events.length > 0 ? Object.fromEntries(events) : undefined,
  };
}
