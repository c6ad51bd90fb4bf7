import type { LocalFile } from '../../model/archives.ts';
import type { Settings } from '../../model/catalog.ts';
import { CLIENTS, type Client } from '../../model/editors.ts';
import { EXTENSION_ID } from '../../model/ids.ts';
import { extensionOf, isImage } from '../../model/media-types.ts';
import { normalizeWritten } from '../../model/paths.ts';
import { Problems, sortProblems, type Problem } from '../../model/problem.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../../model/refresh-settings.ts';
import type { Config } from '../../model/registry.ts';
import { configSchema } from '../../model/schemas/config.ts';
import { quote } from '../../util/text.ts';
import { BASE_URL_RULE, isWebUrl, parseBaseUrl } from '../../model/urls.ts';
import { RegistryFolder } from '../folder.ts';
import { holdsLfsPointer, lfsPointer } from '../lfs.ts';
import { conform } from '../yaml/conform.ts';
import type { Place } from '../yaml/place.ts';
import { readYaml } from '../yaml/read.ts';
import { NO_ADVISORIES, readAdvisorySettings } from './advisories.ts';
import { readAssemblies } from './assemblies.ts';
import { readBlocks } from './blocks.ts';
import { readImageSettings } from './images.ts';
import { readJobs } from './jobs.ts';
import { readRefreshSettings } from './refresh.ts';

const DEFAULT_SETTINGS: Settings = {
  title: 'Plug-in registry',
  description: 'Editors, extensions and tools for your workspace.',
  mirror: false,
  clients: CLIENTS,
  theme: {},
};

/** A registry's settings alone, without reading its entries. */
export async function readConfig(registry: string): Promise<{ config: Config; errors: Problem[] }> {
  const folder = new RegistryFolder(registry, new Problems());
  const top = folder.list('', /^pegboard\.ya?ml$/i);
  const config = await loadConfig(folder, folder.pick(top, 'pegboard.yaml'));
  return {
    config,
    errors: sortProblems(folder.problems.list.filter((it) => it.severity === 'error')),
  };
}

export async function loadConfig(
  folder: RegistryFolder,
  path: string | undefined,
): Promise<Config> {
  const place = path === undefined ? undefined : readYaml(folder, path);
  if (!place || place.node?.kind === 'empty') {
    return {
      settings: DEFAULT_SETTINGS,
      blocks: [],
      without: [],
      review: 'none',
      advisories: NO_ADVISORIES,
      refresh: DEFAULT_REFRESH_SETTINGS,
      images: { pin: false, rewrite: [] },
      assemblies: [],
      jobs: [],
    };
  }

  const file = conform(place, configSchema);
  const { title, description, baseUrl, editUrl, theme, block = [], without = [] } = file;
  const themePlace = place.at('theme');
  const clients = readClients(file.clients, place.at('clients'));
  return {
    settings: {
      title: title ?? DEFAULT_SETTINGS.title,
      description:
        description ??
        (clients.includes('che') ? DEFAULT_SETTINGS.description : 'Extensions for your editor.'),
      baseUrl: baseUrl ? readBaseUrl(baseUrl, place.at('baseUrl')) : undefined,
      editUrl: editUrl ? readEditUrl(editUrl, place.at('editUrl')) : undefined,
      mirror: file.mirror ?? false,
      clients,
      theme: {
        logo: theme?.logo ? findThemeFile(folder, theme.logo, themePlace.at('logo')) : undefined,
        css: theme?.css ? findThemeFile(folder, theme.css, themePlace.at('css')) : undefined,
        footer: theme?.footer,
      },
    },
    blocks: readBlocks(block, place.at('block')),
    without: without.flatMap((text, index) => readId(text, place.at('without', index)) ?? []),
    policy:
      file.policy === undefined
        ? undefined
        : await (await import('./policy.ts')).readPolicy(folder, file.policy, place.at('policy')),
    review: file.review ?? 'none',
    advisories: readAdvisorySettings(file.advisories, place.at('advisories')),
    refresh: readRefreshSettings(folder, file, place),
    images: readImageSettings(file.images, place.at('images')),
    assemblies: readAssemblies(file.assemblies, place.at('assemblies')),
    jobs: readJobs(file.schedule, place.at('schedule')),
  };
}

function readClients(written: readonly Client[] | undefined, place: Place): readonly Client[] {
  if (written?.length === 0) {
    place.error({
      code: 'invalid-value',
      message: '"clients" is empty, so no editor could use the registry.',
      fix: 'Write [vscode], [che] or [vscode, che].',
    });
  }
  return written?.length ? CLIENTS.filter((it) => written.includes(it)) : CLIENTS;
}

function readBaseUrl(text: string, place: Place): string | undefined {
  const url = parseBaseUrl(text);
  if (!url) {
    place.error({
      code: 'invalid-url',
      message: `${quote(text)} cannot be the address of a registry.`,
      fix: BASE_URL_RULE,
    });
  }
  return url;
}

function readEditUrl(text: string, place: Place): string | undefined {
  if (isWebUrl(text)) return text.endsWith('/') ? text : `${text}/`;
  place.error({
    code: 'invalid-url',
    message: `${quote(text)} is not a web address.`,
    fix: 'Write one such as https://github.com/example/registry/edit/main/.',
  });
  return undefined;
}

function findThemeFile(folder: RegistryFolder, path: string, place: Place): LocalFile | undefined {
  const isLogo = place.key === 'logo';
  const rightKind = isLogo ? isImage(path) : extensionOf(path) === 'css';
  const found = rightKind ? folder.find(normalizeWritten(path)) : undefined;
  if (found && holdsLfsPointer(found.source)) place.error(lfsPointer(quote(path)));
  if (found)
    return {
      source: found.source,
      path: `theme/${isLogo ? 'logo' : 'custom'}.${extensionOf(path)}`,
    };
  place.error({
    code: 'missing-file',
    message: `${quote(path)} is not ${isLogo ? 'an image' : 'a .css file'} in the registry folder.`,
    fix: 'Put the file there and write its path relative to pegboard.yaml, without "..".',
  });
  return undefined;
}

function readId(text: string, place: Place): string | undefined {
  const id = text.replace(/^([^./]+)\//, '$1.').toLowerCase();
  if (EXTENSION_ID.test(id)) return id;
  place.error({
    code: 'invalid-id',
    message: `${quote(text)} is not the id of an extension.`,
    fix: 'Write publisher.name, without a version.',
  });
  return undefined;
}
