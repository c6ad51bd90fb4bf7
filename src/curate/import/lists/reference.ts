// What one item of a list refers to.
import { PLATFORMS, UNIVERSAL } from '../../../model/platforms.ts';
import { isWebUrl } from '../../../model/urls.ts';
import {
  isMarketplace,
  parseExtensionRequest,
  type ExtensionRequest,
} from '../../extension-request.ts';

export type ListedReference =
  { readonly kind: 'id'; readonly wanted: ExtensionRequest } | { readonly kind: 'url' | 'file' };

const ARCHIVE_NAME = /\.(vsix|vsixpackage|theia|zip|tgz|tar(\.\w+)?)(@[^/\\]*)?$/i;
/** How an editor names the folder that it unpacks an extension into. */
const INSTALLED_FOLDER = new RegExp(
  String.raw`^(?:.*[/\\]extensions[/\\])?(\w[-\w]*\.\w[-\w]*?)-\d+\.\d+\.\d+(?:[-+][-.\w]+)?[/\\]?$`,
);
const OPENVSX_DOWNLOAD = new RegExp(
  `/api/([^/]+)/([^/]+)/(?:(?:${[UNIVERSAL, ...PLATFORMS].join('|')}|\\$%7BtargetPlatform%7D)/)?([^/]+)/file/[^/]+$`,
);
/** Gitpod once wrote a hash after the version. */
const GITPOD_HASH = /(?<=@\d[-+.\w]*):[\w+/=-]+$/;
/** Texts that look like ids but are none: `1.2.3`, `10.0.0.1`, `tool-1.2`, `dir/file.txt`. */
const NO_ID = /^v?\d+\.\d|-v?\d+(\.\d+)+$|^[^.]*\/.*\./;
const MAX_LENGTH = 2048;

/** Whether an item is an id, an address or a file. Undefined if none. `openvsx` is the registry's server. */
export function parseListedReference(text: string, openvsx: string): ListedReference | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const asId = (written: string): ListedReference | undefined => {
    const wanted = parseExtensionRequest(written, openvsx);
    return wanted && { kind: 'id', wanted };
  };
  if (/^https?:/i.test(text)) {
    if (/\s/.test(text) || !isWebUrl(text)) return undefined;
    const id = asId(fromOpenVsxDownload(new URL(text), openvsx) ?? text);
    return id ?? (isMarketplace(text) ? undefined : { kind: 'url' });
  }
  if (ARCHIVE_NAME.test(text) || /^file:/i.test(text)) return { kind: 'file' };
  const written = INSTALLED_FOLDER.exec(text)?.[1] ?? text.replace(GITPOD_HASH, '');
  const [id = ''] = written.replace(/^vscode:extension\//, '').split('@');
  return NO_ID.test(id.trim()) ? undefined : asId(written);
}

/** The extension whose folder a path is, as `/home/a/.vscode/extensions/acme.tool-1.2.3` is. */
export function installedFolderIn(path: string): { id: string; version: string } | undefined {
  const id = path.length <= MAX_LENGTH ? INSTALLED_FOLDER.exec(path)?.[1] : undefined;
  const version = id && /^-(\d+\.\d+\.\d+)/.exec(path.slice(path.lastIndexOf(id) + id.length))?.[1];
  return id && version ? { id, version } : undefined;
}

function fromOpenVsxDownload({ host, pathname }: URL, openvsx: string): string | undefined {
  if (!['open-vsx.org', new URL(openvsx).host].includes(host)) return undefined;
  const [, publisher = '', name = '', version] = OPENVSX_DOWNLOAD.exec(pathname) ?? [];
  return version && `${publisher}.${name}@${version.replace(/%2B/gi, '+')}`;
}

/** Whether an address is plainly that of an extension, and not just any link in a document. */
export function isExtensionLink(url: string, openvsx: string): boolean {
  const kind = isWebUrl(url) && parseListedReference(url, openvsx)?.kind;
  return kind === 'id' || (kind === 'url' && /\.(vsix|theia)$/i.test(new URL(url).pathname));
}
