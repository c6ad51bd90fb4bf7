import { addressOf, type Archive, type LocalFile } from '../model/archives.ts';
import { latestVersionOf, type Plugin } from '../model/catalog.ts';
import { categoriesOf } from '../model/categories.ts';
import { pluginId, releaseId } from '../model/ids.ts';
import { paths } from '../model/paths.ts';
import { parseCpu, parseMemory } from '../model/quantities.ts';
import { isRunnable, runPlaceOf, stabilityOfRelease, type Release } from '../model/release.ts';
import type { CatalogIndexJson, CatalogPluginJson, ReleaseJson } from '../model/schemas/api.ts';
import type { Container, EnvVariable } from '../model/schemas/spec.ts';
import { encodePath, isWebUrl } from '../model/urls.ts';
import { describeReleases, type ContributionsOf, type Described } from './changes.ts';

export function toPluginRow(plugin: Plugin): CatalogIndexJson['plugins'][number] {
  return {
    id: pluginId(plugin),
    publisher: plugin.publisher,
    name: plugin.name,
    latest: latestVersionOf(plugin) ?? '',
    ...summaryOf(plugin.latest),
    links: { page: paths.pluginPage(plugin), json: paths.catalogPlugin(plugin) },
  };
}

export function toPluginJson(plugin: Plugin, contributionsOf: ContributionsOf): CatalogPluginJson {
  return {
    $schema: schemaLink(paths.catalogPlugin(plugin), 'plugin'),
    ...toPluginRow(plugin),
    versions: describeReleases(plugin.releases, contributionsOf).map(toReleaseJson),
  };
}

/** From a file of the catalog to its schema. */
export function schemaLink(from: string, name: string): string {
  const top = paths.catalogIndex.replace(/[^/]*$/, '');
  return (
    '../'.repeat(from.slice(top.length).split('/').length - 1) +
    paths.schema(name).slice(top.length)
  );
}

export function toReleaseJson({ release, contributions, changes }: Described): ReleaseJson {
  const { repository, deprecation } = release;
  return {
    version: release.version,
    stability: stabilityOfRelease(release),
    heldBack: release.heldBack,
    ...summaryOf(release),
    title: release.title,
    repository: repository !== undefined && isWebUrl(repository) ? repository : undefined,
    firstPublicationDate: release.firstPublicationDate,
    latestUpdateDate: release.latestUpdateDate,
    published: release.publishedAt,
    successor: deprecation?.successor && releaseId(deprecation.successor),
    archives: release.archives.map(toArchiveJson),
    dependencies: release.dependencies.map(({ id, isRequired, plugin }) => ({
      id,
      required: isRequired,
      plugin: plugin && pluginId(plugin),
    })),
    contributions,
    changes,
    review: toReviewJson(release),
    containers: release.containers.map((it) => toContainerJson(it, release)),
    initContainers: release.initContainers.map((it) => toContainerJson(it, release)),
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

function toReviewJson({ archives, approvals }: Release): ReleaseJson['review'] {
  const inspections = archives.flatMap(({ facts }) => facts?.inspection ?? []);
  const isRead = inspections.length > 0 && inspections.length === archives.length;
  if (!isRead && !approvals) return undefined;
  const names = inspections.flatMap(({ capabilities }) => capabilities.map(({ name }) => name));
  return {
    capabilities: isRead ? [...new Set(names)] : undefined,
    approvals: approvals && [...approvals],
  };
}

function summaryOf(release: Release) {
  return {
    displayName: release.displayName,
    description: release.description,
    type: release.type,
    category: release.category,
    categories: categoriesOf(release),
    runsIn: runPlaceOf(release),
    deprecated: release.deprecation !== undefined,
    icon: linkTo(release.icon.file),
  };
}

function linkTo(file: LocalFile | undefined): string | undefined {
  return file && encodePath(file.path);
}

function toArchiveJson(archive: Archive): ReleaseJson['archives'][number] {
  const { facts, contents } = archive;
  return {
    url: addressOf(archive),
    sha256: facts?.sha256,
    usedByChe: !archive.isForOtherPlatform,
    size: facts?.size,
    extension: facts?.extension,
    links: contents && {
      manifest: linkTo(contents.manifest),
      readme: linkTo(contents.readme),
      changelog: linkTo(contents.changelog),
      license: linkTo(contents.license),
      icon: linkTo(contents.icon),
    },
  };
}

function toContainerJson(
  container: Container,
  { images }: Release,
): ReleaseJson['containers'][number] {
  const { memoryLimit, memoryRequest, cpuLimit, cpuRequest, lifecycle } = container;
  const locked = images.find(({ image }) => image === container.image);
  return {
    name: container.name,
    image: container.image,
    digest: locked?.digest,
    platforms: locked?.platforms,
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
