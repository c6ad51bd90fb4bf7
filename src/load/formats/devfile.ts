import { parseDate } from '../../util/dates.ts';
import { devfileSchema, type Component, type Devfile } from '../../model/schemas/devfile.ts';
import type { Container, Endpoint, Spec } from '../../model/schemas/spec.ts';
import { checkDevfileNames } from '../checks/devfile.ts';
import { conform } from '../yaml/conform.ts';
import type { Place } from '../yaml/place.ts';
import { hasKey } from '../yaml/read.ts';
import type { Draft } from './draft.ts';

type Process = NonNullable<Component['container']>;

/** Reads an editor's devfile. The folders supply a publisher or version that the metadata lacks. */
export function readDevfile(
  place: Place,
  folders: readonly string[],
): Draft & { devfile: Devfile } {
  const written = conform(place, devfileSchema);
  const components = written.components.map((it, index) =>
    // An empty "volume:" is how people write a volume with no settings.
    hasKey(place.at('components', index), 'volume') ? { ...it, volume: it.volume ?? {} } : it,
  );
  const devfile = { ...written, metadata: withPlainDate(written.metadata), components };
  checkDevfileNames(devfile, place);

  const { metadata } = devfile;
  const { attributes = {} } = metadata;
  const metadataAt = place.at('metadata');
  const parts = metadata.name.split('/');
  const [publisher, name = '', version] =
    parts.length === 3
      ? parts
      : [
          attributes.publisher ?? folders[0],
          metadata.name,
          attributes.version ?? metadata.version ?? folders[2],
        ];
  for (const key of ['name', 'displayName', 'description', 'icon'])
    place.redirect(key, metadataAt.at(key));
  for (const key of ['publisher', 'version', 'title', 'repository', 'firstPublicationDate']) {
    const isInName = parts.length === 3 && ['publisher', 'version'].includes(key);
    place.redirect(key, isInName ? metadataAt.at('name') : metadataAt.at('attributes', key));
  }
  return {
    publisher: publisher ?? '',
    name,
    version: version ?? '',
    type: 'Che Editor',
    displayName: metadata.displayName,
    about: {
      title: attributes.title,
      description: metadata.description,
      icon: metadata.icon,
      repository: attributes.repository,
      category: 'Editor',
      firstPublicationDate: attributes.firstPublicationDate,
    },
    spec: toSpec(devfile, place),
    editors: [],
    devfile,
    unknownKeys: {},
    place,
  };
}

function withPlainDate(metadata: Devfile['metadata']): Devfile['metadata'] {
  const firstPublicationDate = parseDate(metadata.attributes?.firstPublicationDate ?? '');
  if (!firstPublicationDate) return metadata;
  return { ...metadata, attributes: { ...metadata.attributes, firstPublicationDate } };
}

function toSpec(devfile: Devfile, place: Place): Spec {
  const spec = {
    containers: [] as Container[],
    initContainers: [] as Container[],
    endpoints: [] as Endpoint[],
  };
  const specAt = place.at('spec');
  if (place.at('components').isRejected) specAt.silence();
  const runFirst = commandsOn('preStart', devfile).map(({ apply }) => apply?.component);

  for (const [index, component] of devfile.components.entries()) {
    const { container } = component;
    if (!container) continue;
    const componentAt = place.at('components', index);
    const at = componentAt.at('container').redirect('name', componentAt.at('name'));
    at.redirect('volumes', at.at('volumeMounts'));
    const key = runFirst.includes(component.name) ? 'initContainers' : 'containers';
    specAt.at(key).redirect(spec[key].length, at);
    spec[key].push(toContainer(component, container, devfile));
    if (key === 'initContainers') continue;
    for (const [position, endpoint] of (container.endpoints ?? []).entries()) {
      specAt.at('endpoints').redirect(spec.endpoints.length, at.at('endpoints', position));
      spec.endpoints.push(toEndpoint(endpoint));
    }
  }
  return spec;
}

/** The commands that an event runs, in order, with composite commands expanded. */
function commandsOn(
  event: 'preStart' | 'postStart' | 'preStop',
  { events, commands = [] }: Devfile,
) {
  const ids = new Set(events?.[event]);
  const byId = new Map(commands.map((it) => [it.id, it]));
  // A set visits what is added to it while it is walked.
  for (const id of ids) for (const inner of byId.get(id)?.composite?.commands ?? []) ids.add(inner);
  return [...ids].flatMap((id) => byId.get(id) ?? []);
}

function toContainer(
  { name, attributes }: Component,
  process: Process,
  devfile: Devfile,
): Container {
  const { image, command, args, env, memoryLimit, memoryRequest, cpuLimit, cpuRequest } = process;
  const ports = [
    ...(attributes?.ports ?? []).map((it) => it.exposedPort),
    ...(process.endpoints ?? []).map((it) => it.targetPort),
  ];
  const hook = (event: 'postStart' | 'preStop') => {
    const lines = commandsOn(event, devfile).flatMap(({ exec }) =>
      exec?.component === name ? exec.commandLine : [],
    );
    return lines.length > 0 ? { exec: { command: ['sh', '-c', lines.join('\n')] } } : undefined;
  };
  const [postStart, preStop] = [hook('postStart'), hook('preStop')];
  const tasks = (devfile.commands ?? []).flatMap(({ id, exec }) =>
    exec?.component === name
      ? { name: id, workingDir: exec.workingDir, command: ['sh', '-c', exec.commandLine] }
      : [],
  );
  return {
    ...{ name, image, command, args, env, memoryLimit, memoryRequest, cpuLimit, cpuRequest },
    volumes: process.volumeMounts?.map((mount) => ({
      name: mount.name,
      mountPath: mount.path ?? `/${mount.name}`,
      ephemeral: devfile.components.find((it) => it.name === mount.name)?.volume?.ephemeral,
    })),
    ports:
      ports.length > 0 ? [...new Set(ports)].map((exposedPort) => ({ exposedPort })) : undefined,
    commands: tasks.length > 0 ? tasks : undefined,
    mountSources: process.mountSources ?? !process.dedicatedPod,
    lifecycle: (postStart ?? preStop) && { postStart, preStop },
  };
}

function toEndpoint(endpoint: NonNullable<Process['endpoints']>[number]): Endpoint {
  const { name, targetPort, exposure = 'public', attributes } = endpoint;
  const {
    protocol = attributes?.protocol,
    secure = attributes?.secure,
    path = attributes?.path,
  } = endpoint;
  const type = attributes?.type === 'main' ? 'ide' : attributes?.type;
  const all = Object.entries({ ...attributes, type, protocol, secure, path });
  return {
    name,
    public: exposure === 'public',
    targetPort,
    attributes: Object.fromEntries(all.filter(([, value]) => value !== undefined)),
  };
}
