import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { run } from './command.js';
import { folderWith, writeFiles } from './files.js';
import { digestOf } from './images.js';
import { freePort } from './web-servers.js';

export async function skopeo(...args) {
  const { code, stdout, stderr } = await run('skopeo', ['--insecure-policy', ...args]);
  expect(code, stderr).toBe(0);
  return stdout;
}

/** Debian's docker-registry on loopback, for one test. `login` is `user:password`. */
export async function startRegistry({ login } = {}) {
  const home = folderWith();
  const host = `127.0.0.1:${await freePort()}`;
  const auth = login && { htpasswd: { realm: 'test', path: join(home, 'htpasswd') } };
  if (login)
    writeFiles(home, { htpasswd: (await run('htpasswd', ['-Bbn', ...login.split(':')])).stdout });
  writeFiles(home, {
    'config.yml': JSON.stringify({
      version: '0.1',
      storage: { inmemory: {} },
      http: { addr: host },
      auth,
    }),
  });
  const child = spawn('docker-registry', ['serve', join(home, 'config.yml')], { stdio: 'ignore' });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  const stop = () => (child.kill(), exited);
  onTestFinished(stop);
  await vi.waitFor(() => fetch(`http://${host}/v2/`), 15_000);

  async function send(method, url, type, body) {
    const headers = {
      'content-type': type,
      ...(login && { authorization: `Basic ${btoa(login)}` }),
    };
    const reply = await fetch(url, { method, headers, body });
    expect(reply.ok, await reply.text()).toBe(true);
    return reply;
  }

  return {
    host,
    stop,
    /** Uploads what `makeImage` gave, and returns its reference. */
    async push(name, tag, { blobs, manifests }) {
      const base = `http://${host}/v2/${name}`;
      for (const blob of blobs) {
        const upload = (await send('POST', `${base}/blobs/uploads/`, 'text/plain')).headers.get(
          'location',
        );
        await send('PUT', `${upload}&digest=${digestOf(blob)}`, 'application/octet-stream', blob);
      }
      for (const manifest of manifests) {
        const { type, body } = manifest;
        await send(
          'PUT',
          `${base}/manifests/${manifest === manifests.at(-1) ? tag : digestOf(body)}`,
          type,
          body,
        );
      }
      return `${host}/${name}:${tag}`;
    },
  };
}
