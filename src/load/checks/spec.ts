import { ENDPOINT_PROTOCOLS } from '../../model/endpoints.ts';
import { isExtension, PLUGIN_HOST_VARIABLE, type PluginType } from '../../model/release.ts';
import type { Container, Spec } from '../../model/schemas/spec.ts';
import { quote } from '../../util/text.ts';
import type { Draft } from '../formats/draft.ts';
import type { Place } from '../yaml/place.ts';
import { checkContainer } from './container.ts';
import { checkEnv, checkName, checkUnique } from './names.ts';

/** What a schema cannot say, but Che's broker or Kubernetes insists on. */
export function checkSpec({
  spec,
  type,
  place: root,
  remoteDefinition,
}: Pick<Draft, 'spec' | 'type' | 'place' | 'remoteDefinition'>): void {
  const place = root.at('spec');
  const containers = (['containers', 'initContainers'] as const).flatMap((key) =>
    (spec[key] ?? []).map((container, index) => ({ container, at: place.at(key, index) })),
  );
  for (const { container, at } of containers) checkContainer(container, at);
  checkUnique(
    'container name',
    containers.map(({ container, at }) => [container.name, at.at('name')]),
  );
  checkEnv(spec.workspaceEnv, place.at('workspaceEnv'));
  checkEndpoints(spec, place);

  if (root.at('type').isRejected || remoteDefinition !== undefined) return;
  if (isExtension(type)) checkExtension(spec, type, place);
  else checkContainersOnly(spec, type, place);
}

function checkEndpoints({ endpoints = [], containers = [] }: Spec, place: Place): void {
  const ports = containers.flatMap(({ ports = [] }) => ports.map((port) => port.exposedPort));
  const portsAreKnown = !place.at('containers').isRejected && !ports.includes(NaN);

  for (const [index, { name, targetPort, attributes }] of endpoints.entries()) {
    checkName(name, place.at('endpoints', index, 'name'));
    if (portsAreKnown && !ports.includes(targetPort)) {
      const exposed = ports.length > 0 ? `, or use an exposed port: ${ports.join(', ')}` : '';
      place.at('endpoints', index, 'targetPort').warning({
        code: 'port-not-exposed',
        message: `No container exposes port ${targetPort}, so the endpoint ${quote(name)} leads nowhere.`,
        fix: `Add "- exposedPort: ${targetPort}" to a container's "ports"${exposed}.`,
      });
    }
    const protocol = attributes?.protocol;
    if (protocol && !ENDPOINT_PROTOCOLS.includes(protocol.toLowerCase())) {
      place.at('endpoints', index, 'attributes', 'protocol').warning({
        code: 'invalid-value',
        message: `A devfile cannot express the protocol ${quote(protocol)}, so there it is http.`,
        fix: `Use one of: ${ENDPOINT_PROTOCOLS.join(', ')}.`,
      });
    }
  }
  checkUnique(
    'endpoint name',
    endpoints.map(({ name }, index) => [name, place.at('endpoints', index, 'name')]),
  );
}

function checkExtension(spec: Spec, type: PluginType, place: Place): void {
  const { extensions = [], containers = [] } = spec;
  if (extensions.length === 0) {
    place.at('extensions').error({
      code: 'extension-count',
      message: `A ${type} needs at least one archive.`,
      fix: 'List the address of its .vsix or .theia file under "extensions" in "spec" (in v1, as "url").',
    });
  }
  if (containers.length > 1) {
    place.at('containers', 1).error({
      code: 'container-count',
      message: `A ${type} runs in at most one container, but this has ${containers.length}.`,
      fix: 'Keep the one that hosts the extension, and move the others to a Che Plugin.',
    });
  }
  if (containers[0]) checkPluginHost(containers[0], place.at('containers', 0));
}

/** Warns if a sidecar's command does not start the plug-in host. No error, as a script in the image may start it. */
function checkPluginHost({ command = [], args = [] }: Container, place: Place): void {
  const words = [...command, ...args];
  if (words.length === 0 || startsPluginHost(words, command.length > 0)) return;
  const key = command.length > 0 ? 'command' : 'args';
  place.at(key).warning({
    code: 'plugin-host-not-started',
    message: `"${key}" replaces how the image starts and does not run the remote plug-in host, so the extension may never load.`,
    fix: `Remove it, or end it by starting the host: ${key}: [sh, -c, "\${${PLUGIN_HOST_VARIABLE}}"].`,
  });
}

function startsPluginHost(words: readonly string[], replacesEntrypoint: boolean): boolean {
  const line = words.join(' ');
  // Kubernetes expands $(NAME) itself, but $NAME and ${NAME} need a shell.
  if (line.includes(`$(${PLUGIN_HOST_VARIABLE})`) || line.includes('/plugin-remote-endpoint')) {
    return true;
  }
  const mayHaveShell = !replacesEntrypoint || words.some((word) => /^-[a-z]*c$/.test(word));
  return mayHaveShell && new RegExp(`\\$\\{?${PLUGIN_HOST_VARIABLE}\\b`).test(line);
}

function checkContainersOnly(spec: Spec, type: PluginType, place: Place): void {
  if (spec.extensions?.length) {
    place.at('extensions').error({
      code: 'extension-count',
      message: `Che refuses a ${type} that has "extensions".`,
      fix: 'Remove them, or change the type to "VS Code extension" or "Theia plugin".',
    });
  }
  if (!spec.containers?.length) {
    place.at('containers').error({
      code: 'container-count',
      message: `A ${type} needs at least one container.`,
      fix: 'Add one, with its "image", under "containers" in "spec".',
    });
  }
}
