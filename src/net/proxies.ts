import { BlockList, isIP } from 'node:net';
import { unescape } from 'node:querystring';
import { Fault } from '../model/fault.ts';
import { parseUrl } from '../model/urls.ts';
import type { Environment } from '../util/run-options.ts';
import { quote } from '../util/text.ts';
import { bareHost, familyOf, portOf } from './guard.ts';
import type { Secrets } from './secrets.ts';

export interface ProxyServer {
  /** Without the login. */
  readonly uri: string;
  /** The user and password in Base64. */
  readonly auth?: string;
}

interface Variable {
  readonly name: string;
  readonly value: string;
}

/** Which proxy a request goes through, by the variables that curl reads. */
export class Proxies {
  readonly #http: Variable | undefined;
  readonly #https: Variable | undefined;
  readonly #exemptions: readonly ((url: URL) => boolean)[];
  readonly #secrets: Secrets;

  constructor(env: Environment, secrets: Secrets) {
    this.#secrets = secrets;
    this.#http = firstSet(env, 'http_proxy', 'all_proxy');
    // Unlike in curl, HTTP_PROXY serves https too.
    this.#https = firstSet(env, 'https_proxy', 'http_proxy', 'all_proxy');
    const list = firstSet(env, 'no_proxy')?.value ?? '';
    this.#exemptions = list === '*' ? [() => true] : (list.match(/[^,\s]+/g) ?? []).map(matcherFor);
  }

  /** Nothing for a direct request. A variable is judged only here, as it may be meant for other programs. */
  for(url: URL): ProxyServer | undefined {
    const variable = url.protocol === 'https:' ? this.#https : this.#http;
    if (!variable || this.#exemptions.some((matches) => matches(url))) return undefined;
    return parseProxy(variable, url, this.#secrets);
  }
}

/** Lower case comes before upper case, and an empty variable counts as unset. */
function firstSet(env: Environment, ...names: string[]): Variable | undefined {
  return names
    .flatMap((name) => [name, name.toUpperCase()])
    .map((name) => ({ name, value: env[name]?.trim() ?? '' }))
    .find(({ value }) => value !== '');
}

/** For one item of NO_PROXY. An IPv6 address needs brackets to have a port. */
function matcherFor(item: string): (url: URL) => boolean {
  const [, host = item, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(item) ?? [];
  const matches = addressMatcher(host) ?? nameMatcher(host);
  return (url) => (!port || Number(port) === Number(portOf(url))) && matches(bareHost(url));
}

/** For an address or a CIDR range. No name is looked up to see whether it lies in one. */
function addressMatcher(item: string): ((host: string) => boolean) | undefined {
  const [, address = '', bits] = /^\[?([^/\]]+)\]?(?:\/(\d+))?$/.exec(item) ?? [];
  const version = isIP(address);
  const width = version === 6 ? 128 : 32;
  const prefix = Number(bits ?? width);
  if (version === 0 || prefix > width) return undefined;
  const range = new BlockList();
  range.addSubnet(address, prefix, familyOf(address));
  return (host) => isIP(host) === version && range.check(host, familyOf(host));
}

function nameMatcher(item: string): (host: string) => boolean {
  const domain = item.toLowerCase().replace(/^\*?\.|\.$/g, '');
  return (host) => isIP(host) === 0 && `.${host}`.endsWith(`.${domain}`);
}

/** Its faults never show the value, which may hold a password. */
function parseProxy(
  { name, value }: Variable,
  { hostname, protocol }: URL,
  secrets: Secrets,
): ProxyServer {
  const refuse = (fault: string, fix: string) =>
    new Fault({
      code: 'source-failed',
      message: `${name} ${fault}.`,
      fix: `${fix}, or add ${hostname} to NO_PROXY.`,
    });
  const [, written = 'http', rest = value] = /^([a-z][a-z\d+.-]*):\/\/(.*)$/is.exec(value) ?? [];
  const scheme = written.toLowerCase();
  if (scheme !== 'http' && scheme !== 'https') {
    throw refuse(
      `names a ${quote(written)} proxy, which Pegboard cannot use`,
      `Set ${protocol === 'https:' ? 'https_proxy' : 'http_proxy'} to an http or https proxy`,
    );
  }
  const url = parseUrl(`${scheme}://${rest}`);
  // After a bare "/", "?" or "#" in a password, the user's name would pass for the host.
  if (!url?.host || (url.pathname + url.search + url.hash).includes('@')) {
    throw refuse(
      'is not an address such as http://proxy:3128',
      'Correct it, with any password percent-encoded',
    );
  }
  if (!url.username) return { uri: url.origin };
  const password = unescape(url.password);
  const auth = Buffer.from(`${unescape(url.username)}:${password}`).toString('base64');
  secrets.add(password);
  secrets.add(auth);
  return { uri: url.origin, auth };
}
