import validRange from 'semver/ranges/valid.js';
import { EXTENSION_ID, isIdPart, splitExtensionId } from '../model/ids.ts';
import { isWebUrl } from '../model/urls.ts';

/** An extension that someone asks for by its id. */
export interface ExtensionRequest {
  readonly id: string;
  /** A version or a range. */
  readonly versions?: string;
  readonly preReleases?: true;
}

export const EXTENSION_REQUEST_RULE =
  'Write publisher.name, and after "@" a version or a range such as ^1.';

const MARKETPLACE_HOST =
  /^(marketplace\.(visualstudio\.com|vsallin\.net)|[-\w]+\.gallery\.vsassets\.io)$/;
const OPENVSX_PAGE = /\/extension\/([^/]+)\/([^/]+)(?:\/(?:[a-z][^/]*\/)?(\d[^/]*))?/;

/** Reads `id`, `id@version`, or the address of an extension's page. `openvsx` is the registry's server. */
export function parseExtensionRequest(text: string, openvsx: string): ExtensionRequest | undefined {
  const [, written = '', version] =
    /^(?:vscode:extension\/)?([^@]*)(?:@(.*))?$/s.exec(fromPage(text, openvsx) ?? text) ?? [];
  const id = written.trim().replace(/^([^./]+)\//, '$1.');
  if (!EXTENSION_ID.test(id) || !isIdPart(splitExtensionId(id).name)) return undefined;
  const versions = version?.trim().replace(/^v(?=\d)/, '');
  if (!versions || /^(latest|release)$/i.test(versions)) return { id };
  if (/^pre-?release$/i.test(versions)) return { id, preReleases: true };
  return validRange(versions) === null ? undefined : { id, versions };
}

function fromPage(text: string, openvsx: string): string | undefined {
  if (!isWebUrl(text)) return undefined;
  const { hostname, host, pathname, searchParams } = new URL(text);
  if (MARKETPLACE_HOST.test(hostname)) {
    const download = /\/publishers?\/([^/]+)\/(?:vsextensions|extension)\/([^/]+)\//.exec(pathname);
    return (
      searchParams.get('itemName') ??
      download?.slice(1).join('.') ??
      /^\/items\/([^/]+)/.exec(pathname)?.[1]
    );
  }
  const page = ['open-vsx.org', new URL(openvsx).host].includes(host)
    ? OPENVSX_PAGE.exec(pathname)
    : null;
  return page ? `${page[1] ?? ''}.${page[2] ?? ''}@${page[3] ?? ''}` : undefined;
}

/** Whether an address is on Microsoft's Marketplace, from which only Microsoft's products may download. */
export function isMarketplace(url: string): boolean {
  return isWebUrl(url) && MARKETPLACE_HOST.test(new URL(url).hostname);
}
