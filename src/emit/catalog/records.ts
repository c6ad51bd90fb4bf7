import type { Plugin } from '../../model/catalog.ts';
import { pluginId, releaseId } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import { parseCpu, parseMemory } from '../../model/quantities.ts';
import { addressOf, isRunnable, runPlaceOf, type Release } from '../../model/release.ts';
import type { CatalogIndexJson, CatalogPluginJson } from '../../model/schemas/api.ts';
import type { Container, EnvVariable } from '../../model/schemas/spec.ts';
import { encodePath, isWebUrl } from '../../model/urls.ts';
import { stabilityOf } from '../../model/versions.ts';

type ReleaseJson = CatalogPluginJson['versions'][number];

export function toPluginRow(plugin: Plugin): CatalogIndexJson['plugins'][number] {
  return {
    id: pluginId(plugin),
    publisher: plugin.publisher,
    name: plugin.name,
    latest: plugin.latest.version,
    ...summaryOf(plugin.latest),
    links: { page: paths.pluginPage(plugin), json: paths.catalogPlugin(plugin) },
  };
}

export function toReleaseJson(release: Release): ReleaseJson {
  const { repository, deprecation } = release;
  return {
    version: release.version,
    stability: stabilityOf(release.version),
    ...summaryOf(release),
    title: release.title,
    repository: repository !== undefined && isWebUrl(repository) ? repository : undefined,
    firstPublicationDate: release.firstPublicationDate,
    latestUpdateDate: release.latestUpdateDate,
    successor: deprecation?.successor && releaseId(deprecation.successor),
    archives: release.archives.map((archive) => ({ url: addressOf(archive) })),
    containers: release.containers.map(toContainerJson),
    initContainers: release.initContainers.map(toContainerJson),
    endpoints: release.endpoints.map((endpoint) => ({
      name: endpoint.name,
      targetPort: endpoint.targetPort,
      public: endpoint.public ?? false,
      attributes: endpoint.attributes ?? {},
    })),
    workspaceEnv: toEnvJson(release.workspaceEnv),
    editors: [...release.editors],
    remoteDefinition: release.remoteDefinition,
    links: {
      page: paths.releasePage(release),
      meta: isRunnable(release) ? `${paths.cheRelease(release)}meta.yaml` : undefined,
    },
  };
}

function summaryOf(release: Release) {
  return {
    displayName: release.displayName,
    description: release.description,
    type: release.type,
    category: release.category,
    runsIn: runPlaceOf(release),
    deprecated: release.deprecation !== undefined,
    icon: release.icon.file && encodePath(release.icon.file.path),
  };
}

function toContainerJson(container: Container): ReleaseJson['containers'][number] {
  const { memoryLimit, memoryRequest, cpuLimit, cpuRequest, lifecycle } = container;
  return {
    name: container.name,
    image: container.image,
    memoryLimit,
    memoryLimitBytes: parseMemory(memoryLimit ?? ''),
    memoryRequest,
    memoryRequestBytes: parseMemory(memoryRequest ?? ''),
    cpuLimit,
    cpuLimitMillicores: parseCpu(cpuLimit ?? ''),
    cpuRequest,
    cpuRequestMillicores: parseCpu(cpuRequest ?? ''),
    command: container.command,
    args: container.args,
    env: toEnvJson(container.env),
    volumes: (container.volumes ?? []).map(({ name, mountPath, ephemeral = false }) => ({
      name,
      mountPath,
      ephemeral,
    })),
    ports: (container.ports ?? []).map((port) => port.exposedPort),
    commands: (container.commands ?? []).map(({ name, workingDir, command }) => ({
      name,
      workingDir,
      command,
    })),
    mountSources: container.mountSources ?? false,
    postStart: lifecycle?.postStart?.exec?.command,
    preStop: lifecycle?.preStop?.exec?.command,
  };
}

function toEnvJson(variables: readonly EnvVariable[] = []): EnvVariable[] {
  return variables.map(({ name, value }) => ({ name, value }));
}
