import type { LocalFile } from '../../model/archives.ts';
import type { Settings } from '../../model/catalog.ts';
import { CLIENTS, type Client } from '../../model/editors.ts';
import { extensionOf, isImage } from '../../model/media-types.ts';
import { normalizeWritten } from '../../model/paths.ts';
import type { ConfigFile } from '../../model/schemas/config.ts';
import { BASE_URL_RULE, isWebUrl, parseBaseUrl } from '../../model/urls.ts';
import { quote } from '../../util/text.ts';
import { RegistryFolder } from '../folder.ts';
import { holdsLfsPointer, lfsPointer } from '../lfs.ts';
import { Place } from '../yaml/place.ts';

export const DEFAULT_SETTINGS: Settings = {
  title: 'Plug-in registry',
  description: 'Editors, extensions and tools for your workspace.',
  mirror: false,
  clients: CLIENTS,
  theme: {},
};

/** The keys of pegboard.yaml that say how the output looks and where it is published. */
export async function readSettings(
  folder: RegistryFolder,
  file: ConfigFile,
  place: Place,
): Promise<Settings> {
  const { title, description, baseUrl, editUrl, theme } = file;
  const themePlace = place.at('theme');
  const clients = readClients(file.clients, place.at('clients'));
  return {
    title: title ?? DEFAULT_SETTINGS.title,
    description:
      description ??
      (clients.includes('che') ? DEFAULT_SETTINGS.description : 'Extensions for your editor.'),
    baseUrl: baseUrl ? readBaseUrl(baseUrl, place.at('baseUrl')) : undefined,
    editUrl: editUrl ? readEditUrl(editUrl, place.at('editUrl')) : undefined,
    requestUrl: readRequestUrl(file.requestUrl, place.at('requestUrl')),
    mirror: file.mirror ?? false,
    clients,
    pages: file.pages?.length
      ? (await import('../pages/own-pages.ts')).readOwnPages(folder, file.pages, place.at('pages'))
      : undefined,
    theme: {
      logo: theme?.logo ? findThemeFile(folder, theme.logo, themePlace.at('logo')) : undefined,
      css: theme?.css ? findThemeFile(folder, theme.css, themePlace.at('css')) : undefined,
      footer: theme?.footer,
    },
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

function readRequestUrl(text: string | undefined, place: Place): string | undefined {
  if (text === undefined || isWebUrl(text) || /^mailto:[^\s\p{Cc}]+$/u.test(text)) return text;
  place.error({
    code: 'invalid-url',
    message: `${quote(text)} is neither a web address nor a mail address.`,
    fix: 'Write one such as https://git.example.com/registry/issues/new?title={query}, or mailto:ide@example.com.',
  });
  return undefined;
}
