import * as z from 'zod';
import { Fault } from '../../../model/fault.ts';
import { parseUrl } from '../../../model/urls.ts';
import { isByRule, saying, statusFault } from '../../../net/failures.ts';
import { isLoopback } from '../../../net/guard.ts';
import type { Http } from '../../../net/http.ts';
import type { Reply } from '../../../net/reply.ts';
import { parseReply } from '../api.ts';
import type { DockerLogin } from './docker-config.ts';

const tokenSchema = z.object({ token: z.string().optional(), access_token: z.string().optional() });

/** Registries answer alike for what is private and for what does not exist. */
export function denied(reply: Reply, { basic, isElsewhere }: DockerLogin): Fault {
  const { url, status, reason } = reply;
  if (isByRule(reason)) return statusFault(reply);
  let fix = "Check the name. For a private image, put a login in Docker's config.json.";
  if (basic) fix = "Check the name, and the login in Docker's config.json.";
  if (isElsewhere) {
    fix =
      'Check the name. Credential helpers and identity tokens are not used, so a private image needs an "auth" in Docker\'s config.json.';
  }
  const message = `${url.host} answered ${status}${saying(reason)}: the image is private, or does not exist.`;
  return new Fault({ code: 'source-failed', message, fix });
}

/** The Authorization header that answers the challenge in a 401, if there is one to give. */
export async function answerChallenge(
  http: Http,
  refusal: Reply,
  repository: string,
  login: DockerLogin,
): Promise<string | undefined> {
  const challenge = refusal.header('www-authenticate') ?? '';
  const basic = login.basic && `Basic ${login.basic}`;
  if (login.basic) {
    http.secrets.add(login.basic);
    http.secrets.add(
      Buffer.from(login.basic, 'base64')
        .toString()
        .replace(/^[^:]*:/, ''),
    );
  }
  if (!/^bearer\s/i.test(challenge)) return basic;

  const parameter = (name: string) =>
    new RegExp(`[\\s,]${name}=(?:"([^"]*)"|([^\\s,]*))`, 'i').exec(challenge)?.slice(1).join('');
  const realm = tokenAddress(parameter('realm') ?? '', refusal.url);
  const service = parameter('service');
  if (service) realm.searchParams.set('service', service);
  realm.searchParams.set('scope', parameter('scope') ?? `repository:${repository}:pull`);

  // Nothing that a token service says is quoted, since it may hold a token that we do not know.
  const reply = {
    ...(await http.get(realm.href, { authorization: basic ?? '' })),
    reason: undefined,
  };
  if (reply.status === 401 || reply.status === 403) throw denied(reply, login);
  if (reply.status !== 200) throw statusFault(reply);
  const { token, access_token } = parseReply(reply, tokenSchema, true);
  const secret = [token, access_token].find((it) => /^[!-~]+$/.test(it ?? ''));
  if (secret) http.secrets.add(secret);
  return secret && `Bearer ${secret}`;
}

/** The registry chooses this address, and the password goes there. */
function tokenAddress(realm: string, registry: URL): URL {
  const url = parseUrl(realm, registry);
  const mayBePlain =
    registry.protocol === 'http:' && url && (isLoopback(url) || url.hostname === registry.hostname);
  if (realm && url && (url.protocol === 'https:' || mayBePlain)) return url;
  throw new Fault({
    code: 'source-failed',
    message: `${registry.host} wants a login at an address that is not https.`,
    fix: 'Tell whoever runs the registry.',
  });
}
