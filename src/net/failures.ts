import { STATUS_CODES } from 'node:http';
import { toTimestamp } from '../util/dates.ts';
import { Fault } from '../model/fault.ts';
import { quoteAddress, visible } from '../util/text.ts';
import { REFUSALS } from './refusals.ts';
import type { ReplyHead } from './reply.ts';

const KEPT = 'What is locked stays as it is.';
const TRY_LATER = `Try again later. ${KEPT}`;
const CHECK_ROUTE = 'Check the address, and set HTTPS_PROXY if this network needs a proxy.';
const ASK_TO_ALLOW =
  'Ask whoever runs that server, or a proxy or scanner on the way, to allow it. Or do without what is refused.';

/** Words that tell a refusal by a rule from one that a login would end. */
const OF_A_RULE = /polic(y|ies)|block|quarantin|vulnerab|malware|virus|\bCVE-/i;
const OF_A_LOGIN =
  /\b(log|sign)(ged|ed)?[ -]?in\b|authenti[cf]|authori[sz]|credential|token|password|permission|access.{0,30}denied|^(403\W*)?(forbidden|denied)\W*$/i;

const TIMEOUTS = ['UND_ERR_HEADERS_TIMEOUT', 'UND_ERR_BODY_TIMEOUT', 'TimeoutError'];
const BREAKS = ['ECONNRESET', 'EPIPE', 'UND_ERR_SOCKET', 'UND_ERR_RES_CONTENT_LENGTH_MISMATCH'];
const NO_CONNECTION = [
  ...['ECONNREFUSED', 'EHOSTUNREACH', 'ENETUNREACH', 'ETIMEDOUT', 'EAI_AGAIN'],
  'UND_ERR_CONNECT_TIMEOUT',
];
const NO_TLS = /^(EPROTO|ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG))$/;

/** A request that got no usable reply. */
export class NetworkFault extends Fault {
  readonly kind: 'interrupted' | 'unreachable' | 'no-tls' | 'lasting';

  constructor(kind: NetworkFault['kind'], message: string, fix: string) {
    super({ code: 'source-failed', message, fix });
    this.kind = kind;
  }
}

export function networkFault(error: unknown, { host }: URL): Fault {
  if (error instanceof Fault) return error;
  const { code, name, message, cause } = error as NodeJS.ErrnoException;
  if (code === 'UND_ERR_PRX_TLS' && cause) return networkFault(cause, new URL(`http://${host}`));
  const label = typeof code === 'string' ? code : name;
  if (TIMEOUTS.includes(label)) {
    const fix = `Try again later, or raise "network.timeout". ${KEPT}`;
    return new NetworkFault('interrupted', `${host} did not answer in time.`, fix);
  }
  if (BREAKS.includes(label)) {
    return new NetworkFault('interrupted', `${host} broke off its reply.`, TRY_LATER);
  }
  if (NO_CONNECTION.includes(label)) {
    return new NetworkFault('unreachable', `${host} cannot be reached (${label}).`, CHECK_ROUTE);
  }
  if (NO_TLS.test(label)) {
    const fix = 'Use an http address, or for an image registry list it under "network.plainHttp".';
    return new NetworkFault('no-tls', `${host} does not speak TLS.`, fix);
  }
  if (/CERT|SIGNATURE|ISSUER/.test(label)) {
    const fix =
      'If your own authority issued it, name that in "network.ca" or NODE_EXTRA_CA_CERTS.';
    return new NetworkFault(
      'lasting',
      `The certificate of ${host} is not trusted (${label}).`,
      fix,
    );
  }
  const proxyStatus = /^Proxy response \((\d+)\)/.exec(message)?.[1];
  if (proxyStatus) return tunnelFault(host, Number(proxyStatus));
  if (label === 'ENOTFOUND')
    return new NetworkFault('lasting', `${host} is not in DNS.`, CHECK_ROUTE);
  return new NetworkFault('lasting', `The request to ${host} failed (${label}).`, CHECK_ROUTE);
}

/** For a proxy that will not open a tunnel to this host. */
export function tunnelFault(host: string, status: number, reason?: string): Fault {
  const fix =
    !REFUSALS.includes(status) || (reason !== undefined && !isByRule(reason))
      ? 'Check the user and password in HTTPS_PROXY, or add the host to NO_PROXY.'
      : 'Ask whoever runs the proxy to allow the host. If it can be reached directly, add it to NO_PROXY.';
  const message = `The proxy refused ${host} with ${status}${saying(reason)}.`;
  return new NetworkFault('lasting', message, fix);
}

/** The end of a sentence about a refusal. Scanners name the file before the cause, so it is as long as an address. */
export function saying(reason: string | undefined): string {
  return reason === undefined ? '' : `, saying ${quoteAddress(visible(reason))}`;
}

/** Whether a refusal gives a reason that no login would change. */
export function isByRule(reason: string | undefined): boolean {
  return reason !== undefined && (OF_A_RULE.test(reason) || !OF_A_LOGIN.test(reason));
}

export function isGone({ status }: ReplyHead): boolean {
  return status === 404 || status === 410;
}

/** For a reply with a status that the caller has no use for. */
export function statusFault(
  reply: ReplyHead,
  fixes: { gone?: string; denied?: string } = {},
): Fault {
  const { status, url, reason } = reply;
  const message = `${url.host} answered ${`${status} ${STATUS_CODES[status] ?? ''}`.trim()}${saying(reason)}.`;
  if (isGone(reply)) {
    const fix = fixes.gone ?? 'Correct the address, or block what needs it.';
    return new Fault({ code: 'dead-link', message, fix });
  }
  if (isByRule(reason)) return new Fault({ code: 'source-failed', message, fix: ASK_TO_ALLOW });
  const denied = fixes.denied ?? 'Check that it can be had without logging in.';
  const fix = status === 401 || status === 403 || reason ? denied : TRY_LATER;
  return new Fault({ code: 'source-failed', message, fix });
}

export function rateLimitFault(host: string, until: number): Fault {
  return new Fault({
    code: 'source-failed',
    message: `${host} wants no more requests until ${toTimestamp(until)}.`,
    fix: `Refresh after that time, or raise the limit with a token. ${KEPT}`,
  });
}
