import { toDevfile } from '../formats/devfile/devfile.ts';
import { toJson } from '../formats/serialize.ts';
import { toYaml } from '../formats/yaml.ts';
import { REGISTRY_RELATIVE } from '../model/archives.ts';
import { paths } from '../model/paths.ts';
import type { Container } from '../model/schemas/spec.ts';
import type { Plan, PlannedContainer } from './plan.ts';

/** The plan as one devfile. With `baseUrl`, archives that the registry hosts get full addresses. */
export function planToDevfile(plan: Plan, baseUrl?: string): string {
  const hosted = `${paths.che}/`;
  const addressOf = (url: string) =>
    url.startsWith(hosted)
      ? baseUrl
        ? baseUrl + url
        : REGISTRY_RELATIVE + url.slice(hosted.length)
      : url;
  const parts = plan.plugins.map(({ id, archives }) => {
    const isOwn = ({ plugin }: { plugin: string }) => plugin === id;
    return {
      name: id,
      containers: plan.containers.filter(isOwn).map(toContainer),
      initContainers: plan.initContainers.filter(isOwn).map(toContainer),
      endpoints: plan.endpoints.filter(isOwn),
      workspaceEnv: plan.environment,
      archiveUrls: archives.map(({ url }) => addressOf(url)),
    };
  });
  return toYaml(toDevfile('workspace', parts));
}

/** A `.vscode/extensions.json`. It leaves out an archive that has not been read, whose id is not known. */
export function planToExtensionsJson({ plugins }: Plan): string {
  const ids = plugins
    .filter(({ type }) => type === 'VS Code extension')
    .flatMap(({ archives }) => archives.flatMap(({ extension }) => extension ?? []));
  return toJson({ recommendations: [...new Set(ids)] });
}

function toContainer({ ports, postStart, preStop, ...container }: PlannedContainer): Container {
  return {
    ...container,
    ports: ports.map((exposedPort) => ({ exposedPort })),
    lifecycle: {
      postStart: { exec: { command: postStart } },
      preStop: { exec: { command: preStop } },
    },
  };
}
