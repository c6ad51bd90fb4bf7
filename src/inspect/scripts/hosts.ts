import { BlockList, isIPv4 } from 'node:net';
import { parseUrl } from '../../model/urls.ts';
import type { Findings } from '../findings.ts';

const ADDRESS =
  /\b(?:https?|wss?|ftp):\/\/(?:[^\s/@"'`]{1,200}@)?(\[[\da-f:.]{2,45}\]|[-\p{L}\p{N}_.]{1,253})/giu;
const NAME = /^([-\w]+\.)+([a-z]{2,}|xn--[-\w]+)$/;

/** Services that give anyone an inbox or a public address, as host and path. */
const DROP = new RegExp(
  `(^|\\.)(${[
    'discord(app)?\\.com/api/(v\\d+/)?webhooks',
    'hooks\\.slack\\.com/services/\\w',
    'api\\.telegram\\.org/',
    '(webhook\\.site|requestbin\\.(com|net)|m\\.pipedream\\.net|requestcatcher\\.com)/',
    '(pastebin\\.com|paste\\.ee|hastebin\\.com|transfer\\.sh|0x0\\.st)/',
    '(ngrok(-free)?\\.(io|app|dev)|trycloudflare\\.com|serveo\\.net|loca\\.lt)/',
    '(oast\\.(pro|live|site|online|fun|me)|oastify\\.com|burpcollaborator\\.net|interact\\.sh)/',
  ].join('|')})`,
);

const NOT_PUBLIC = new BlockList();
for (const range of [
  ...['0.0.0.0/8', '10.0.0.0/8', '100.64.0.0/10', '127.0.0.0/8', '169.254.0.0/16'],
  ...['172.16.0.0/12', '192.168.0.0/16', '224.0.0.0/3'],
  // The address of Azure's own services inside each of its machines.
  '168.63.129.16/32',
]) {
  const [network = '', bits] = range.split('/');
  NOT_PUBLIC.addSubnet(network, Number(bits));
}

/** Notes the host of each web address in a text. */
export function readHosts(text: string, findings: Findings): void {
  for (const { 1: written = '', 0: start, index } of text.matchAll(ADDRESS)) {
    const rest = /^[^\s"'`<>]*/.exec(text.slice(index + start.length, index + start.length + 700));
    readHost(written, rest?.[0] ?? '', start + (rest?.[0] ?? ''), findings);
  }
}

/** `rest` is what follows the host in its address. */
export function readHost(written: string, rest: string, evidence: string, findings: Findings) {
  // The parser also reads an address that is written as one number. A short one is only a part of one.
  if (/^\d{1,8}(\.\d*){0,2}\.?$/.test(written)) return;
  const host = parseUrl(`http://${written.replace(/\.+$/, '')}`)?.hostname ?? '';
  const isPublicIp = isIPv4(host)
    ? !NOT_PUBLIC.check(host)
    : /^\[(?!2001:db8:)[23]\w{3}:/.test(host);
  if (!isIPv4(host) && !host.startsWith('[') && !NAME.test(host)) return;
  findings.host(host, evidence);
  if (isPublicIp) findings.alarm('public-ip', evidence);
  const drop = DROP.exec(`${host}/${rest.replace(/^(:\d+)?\/?/, '')}`);
  if (drop && drop.index < host.length) findings.alarm('drop-host', evidence);
}
