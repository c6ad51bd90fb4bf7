import { X509Certificate } from 'node:crypto';
import { EDITOR_VERSION } from '../../model/engines.ts';
import { normalizeWritten } from '../../model/paths.ts';
import { isAmong } from '../../model/platforms.ts';
import { DEFAULT_REFRESH_SETTINGS, type RefreshSettings } from '../../model/refresh-settings.ts';
import type { ConfigFile } from '../../model/schemas/config.ts';
import { ignoringErrors } from '../../util/ignoring-errors.ts';
import { quote } from '../../util/text.ts';
import { parseUrl } from '../../model/urls.ts';
import type { RegistryFolder } from '../folder.ts';
import type { Place } from '../yaml/place.ts';
import { checkSourceUrl, readDuration } from './values.ts';

const HOST = /^((\*\.)?[-\w]+(\.[-\w]+)*|\[[0-9a-f:]+\])(:\d+)?$/;

export function readRefreshSettings(
  folder: RegistryFolder,
  { openvsx, github, targets, platforms, cooldown, network = {} }: ConfigFile,
  place: Place,
): RefreshSettings {
  const defaults = DEFAULT_REFRESH_SETTINGS;
  const networkPlace = place.at('network');
  const hosts = (key: 'allowPrivate' | 'plainHttp') =>
    (network[key] ?? []).map((text, index) => readHost(text, networkPlace.at(key, index)));
  const editors = targets?.editors ?? [];
  for (const [index, editor] of editors.entries()) {
    checkEditor(editor, place.at('targets', 'editors', index));
  }
  for (const [index, platform] of (targets?.platforms ?? []).entries()) {
    if (isAmong(platforms, platform)) continue;
    place.at('targets', 'platforms', index).warning({
      code: 'invalid-value',
      message: `${quote(platform)} is a target, but "platforms" keeps its builds from being locked.`,
      fix: 'Add it to "platforms", or take it out here.',
    });
  }
  return {
    openvsx: readServer(openvsx, place.at('openvsx'))?.replace(/\/api\/$/, '/') ?? defaults.openvsx,
    github: readServer(github, place.at('github')) ?? defaults.github,
    targets: { editors, platforms: targets?.platforms ?? [] },
    platforms,
    cooldown: readDuration(cooldown, place.at('cooldown')) ?? defaults.cooldown,
    network: {
      allowPrivate: hosts('allowPrivate'),
      plainHttp: hosts('plainHttp'),
      ca: network.ca && readAuthorities(folder, network.ca, networkPlace.at('ca')),
      timeout:
        readDuration(network.timeout, networkPlace.at('timeout'), 1) ?? defaults.network.timeout,
      retries: network.retries ?? defaults.network.retries,
      connections: network.connections ?? defaults.network.connections,
    },
  };
}

function readServer(text: string | undefined, place: Place): string | undefined {
  if (text === undefined || !checkSourceUrl(text, place)) return undefined;
  const { origin, pathname } = new URL(text);
  return origin + pathname.replace(/\/*$/, '/');
}

function readHost(text: string, place: Place): string {
  const host = text.toLowerCase().replace(/^[0-9a-f]*:[0-9a-f]*:[0-9a-f:]*$/, '[$&]');
  if (!HOST.test(host)) {
    const meant = parseUrl(text)?.host ?? '';
    place.error({
      code: 'invalid-value',
      message: `${quote(text)} is not a host.`,
      fix: meant ? `Write ${quote(meant)}.` : 'Write host, host:port or *.domain.',
    });
  }
  return host;
}

function checkEditor(text: string, place: Place): void {
  if (EDITOR_VERSION.test(text)) return;
  place.error({
    code: 'invalid-value',
    message: `${quote(text)} is not the version of an editor.`,
    fix: 'Write the version of VS Code that it is built on, such as 1.96.0.',
  });
}

function readAuthorities(
  folder: RegistryFolder,
  written: string,
  place: Place,
): string | undefined {
  const path = normalizeWritten(written);
  const text = folder.find(path) && folder.readText(path)?.text;
  if (text && ignoringErrors(() => new X509Certificate(text))) return text;
  place.error({
    code: 'missing-file',
    message: `${quote(written)} is not a PEM certificate in the registry folder.`,
    fix: 'Put one there, or name a file that lies elsewhere in NODE_EXTRA_CA_CERTS.',
  });
  return undefined;
}
