import type { IncomingHttpHeaders } from 'node:http';
import { ENDPOINTS } from '../formats/gallery.ts';
import { parseBaseUrl } from '../model/urls.ts';
import { BadRequest } from './errors.ts';

export interface Addresses {
  /** Both end in a slash. */
  readonly site: string;
  /** What the gallery's and Open VSX's paths follow: the same, or with `openvsx/` if the request had that. */
  readonly api: string;
}

interface IncomingRequest {
  readonly headers: IncomingHttpHeaders;
  /** The path that its route is mounted at. */
  readonly mount: string;
}

export type AddressOf = (request: IncomingRequest) => Addresses;

export const FORWARDING_HEADERS = [
  'Forwarded',
  'X-Forwarded-Host',
  'X-Forwarded-Proto',
  'X-Forwarded-Port',
  'X-Forwarded-Prefix',
];

/** Editors need full addresses. `fixed` is the one that was configured, `builtFor` the output's own. */
export function addressFinder(fixed: string | undefined, builtFor: string | undefined): AddressOf {
  const alias = `/${ENDPOINTS.alias}`;
  const builtPath = builtFor && new URL(builtFor).pathname;
  return (request) => {
    const isAliased =
      request.mount.endsWith(alias) &&
      `${request.mount}/` !== (fixed ? new URL(fixed).pathname : builtPath);
    const mount = isAliased ? request.mount.slice(0, -alias.length) : request.mount;
    const site = fixed ?? addressIn(request, mount, builtFor);
    return { site, api: isAliased ? `${site}${ENDPOINTS.alias}/` : site };
  };
}

/** For a group, whose `folder` lies below the address of the main registry. */
export function groupAddressFinder(addressOf: AddressOf, folder: string): AddressOf {
  return ({ headers, mount }) => {
    const start = mount.lastIndexOf(`/${folder.slice(0, -1)}`);
    const site = addressOf({ headers, mount: mount.slice(0, start) }).site + folder;
    return {
      site,
      api: mount.length > start + folder.length ? `${site}${ENDPOINTS.alias}/` : site,
    };
  };
}

function addressIn(request: IncomingRequest, mount: string, builtFor: string | undefined): string {
  // A proxy may send a header that it has no value for.
  const header = (name: string) =>
    /[^,\s][^,]*/.exec(request.headers[name.toLowerCase()]?.toString() ?? '')?.[0].trim();
  const forwarded = (key: string) =>
    new RegExp(`(?:^|;) *${key}="?([^";]+)`, 'i').exec(header('Forwarded') ?? '')?.[1] ??
    header(`X-Forwarded-${key}`);
  const named = forwarded('Host') ?? request.headers.host ?? '';
  const port = header('X-Forwarded-Port');
  const host = port && !/:\d+$/.test(named) ? `${named}:${port}` : named;
  // A proxy that says nothing has still been given this name, and the build knows the rest.
  if (builtFor && [named, host].includes(new URL(builtFor).host)) return builtFor;

  const prefix = header('X-Forwarded-Prefix')?.replace(/^\/?/, '/') ?? mount;
  const address =
    /^[-\w.:[\]]+$/.test(host) &&
    parseBaseUrl(`${forwarded('Proto') ?? 'http'}://${host}${prefix}`);
  if (address) return address;
  throw new BadRequest(
    'The Host and X-Forwarded headers do not make an address. Start serve with --base-url.',
  );
}
