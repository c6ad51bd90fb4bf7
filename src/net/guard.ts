import { lookup } from 'node:dns';
import { BlockList, isIP, type LookupFunction } from 'node:net';
import { Fault } from '../model/fault.ts';
import { quote } from '../util/text.ts';

/** Everything that is not the public internet: this machine, its networks and cloud metadata. */
const PRIVATE_RANGES = [
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16'],
  ...['172.16.0.0/12', '192.0.0.0/24', '192.168.0.0/16', '198.18.0.0/15', '224.0.0.0/3'],
  ...['::/96', '64:ff9b::/96', '64:ff9b:1::/48', '2002::/16', 'fc00::/7', 'fe80::/9', 'ff00::/8'],
];

export const familyOf = (address: string) => (isIP(address) === 6 ? 'ipv6' : 'ipv4');
const privateAddresses = new BlockList();
for (const range of PRIVATE_RANGES) {
  const [address = '', bits] = range.split('/');
  privateAddresses.addSubnet(address, Number(bits), familyOf(address));
}

export function isPrivateAddress(address: string): boolean {
  return isIP(address) !== 0 && privateAddresses.check(address, familyOf(address));
}

export function bareHost({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$|\.$/g, '');
}

export function isLoopback(url: URL): boolean {
  return /^(127(\.\d+){3}|::1|(.+\.)?localhost)$/.test(bareHost(url));
}

export function portOf(url: URL): string {
  return url.port || (url.protocol === 'https:' ? '443' : '80');
}

/** Whether a list of `host`, `host:port` and `*.domain` has this address. */
export function isListed(url: URL, hosts: readonly string[]): boolean {
  return [url.hostname, `${url.hostname}:${portOf(url)}`].some((spelling) =>
    hosts.some((host) =>
      host.startsWith('*.') ? spelling.endsWith(host.slice(1)) : spelling === host,
    ),
  );
}

function refusal(host: string): Fault {
  return new Fault({
    code: 'private-address',
    message: `${quote(host)} is a private address, so it is not contacted.`,
    fix: 'If it is one of your own servers, list it under "network.allowPrivate" in pegboard.yaml.',
  });
}

/** What can be told from the address alone. A socket never looks up a number, nor a proxy's target. */
export function refusePrivateUrl(url: URL): void {
  if (isLoopback(url) || isPrivateAddress(bareHost(url))) throw refusal(url.hostname);
}

/** Gives a socket only the addresses that were vetted, so a second DNS answer cannot differ. */
export const publicLookup: LookupFunction = (host, options, callback) => {
  lookup(host, { ...options, all: true }, (error, addresses) => {
    if (error) callback(error, []);
    else if (addresses.some(({ address }) => isPrivateAddress(address)))
      callback(refusal(host), []);
    else if (options.all) callback(null, addresses);
    else callback(null, addresses[0]?.address ?? '', addresses[0]?.family);
  });
};
