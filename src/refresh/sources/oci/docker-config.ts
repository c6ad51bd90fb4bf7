import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { decodeText } from '../../../util/decode.ts';
import { Fault } from '../../../model/fault.ts';
import type { Environment } from '../../../util/run-options.ts';
import { homeFolder } from '../../../util/home.ts';

const text = z.string().optional();
const configSchema = z.object({
  auths: z
    .record(
      z.string(),
      z.object({ auth: text, username: text, password: text, identitytoken: text }),
    )
    .nullish(),
  credsStore: text,
  credHelpers: z.record(z.string(), z.string()).nullish(),
});

export type DockerConfig = z.output<typeof configSchema>;

export interface DockerLogin {
  /** `user:password` in base 64. */
  readonly basic?: string;
  /** Set if Docker has the login in a form that we cannot use. */
  readonly isElsewhere: boolean;
}

const DOCKER_HUB = /^((index|registry-1)\.)?docker\.io$/;

export async function readDockerConfig(env: Environment): Promise<DockerConfig> {
  const path = join(env.DOCKER_CONFIG ?? join(env.HOME ?? homeFolder(), '.docker'), 'config.json');
  const bytes = await readFile(path).catch(() => undefined);
  try {
    return bytes?.length ? configSchema.parse(JSON.parse(decodeText(bytes).text)) : {};
  } catch {
    // Without the parser's message, which would quote the file.
    const message = "Docker's config.json cannot be read, so there is no login for it.";
    throw new Fault({ code: 'source-failed', message, fix: 'Mend the file, or log in anew.' });
  }
}

/** Keys may have a scheme, and Podman's may go on to name a namespace. The closest one counts. */
export function loginFor(config: DockerConfig, host: string, repository: string): DockerLogin {
  const wanted = `${canonical(host)}/${repository}/`;
  const [, entry] =
    Object.entries(config.auths ?? {})
      .map(([key, value]) => [`${canonical(key)}/`, value] as const)
      .filter(([key]) => wanted.startsWith(key))
      .sort(([a], [b]) => b.length - a.length)[0] ?? [];
  const { auth, username, password, identitytoken } = entry ?? {};
  const pair = auth
    ? Buffer.from(auth, 'base64').toString()
    : username && `${username}:${password ?? ''}`;
  const basic = pair && !identitytoken ? Buffer.from(pair).toString('base64') : undefined;
  const hasHelper = Object.keys(config.credHelpers ?? {}).some(
    (key) => canonical(key) === canonical(host),
  );
  return { basic, isElsewhere: !basic && (hasHelper || entry !== undefined) };
}

function canonical(key: string): string {
  const [host = '', ...path] = key
    .toLowerCase()
    .replace(/^https?:\/\/|(\/v[12])?\/?$/g, '')
    .split('/');
  return [DOCKER_HUB.test(host) ? 'docker.io' : host, ...path].join('/');
}
