import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { vi } from 'vitest';
import { folderWith, writeFiles } from './files.js';

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** Copies an output to `base` under a new document root, and runs a server on it. */
async function start(out, base, describe) {
  const home = folderWith();
  const root = join(home, 'www');
  cpSync(out, join(root, base), { recursive: true });
  const port = await freePort();
  const { program, args, config } = describe({ home, root, port, file: join(home, 'server.conf') });
  writeFiles(home, { 'server.conf': config });

  const child = spawn(program, args, {
    // Apache signals its whole process group when it stops, so it must not share ours.
    detached: true,
    stdio: ['ignore', 'inherit', 'inherit'],
    env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
  });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  const stop = () => (child.kill('SIGTERM'), exited);
  const url = `http://127.0.0.1:${port}${base}`;
  await vi
    .waitFor(() => fetch(url), 15_000)
    .catch(async (error) => {
      await stop();
      throw error;
    });
  return { url, stop };
}

/** With `configured: false` it is a plain static host that knows nothing of Pegboard. */
export function startNginx(out, base, { configured = true } = {}) {
  return start(out, base, ({ home, root, port, file }) => ({
    program: 'nginx',
    args: ['-p', home, '-c', file, '-e', 'stderr'],
    config: `daemon off; pid ${home}/pid; error_log stderr crit; events {}
      http {
        access_log off;
        ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((it) => `${it}_temp_path ${home}/tmp;`).join(' ')}
        types { text/html html; text/css css; text/javascript js; image/svg+xml svg; }
        server {
          listen 127.0.0.1:${port};
          root ${root};
          ${configured ? `include ${join(root, base, 'nginx.conf')};` : ''}
        }
      }`,
  }));
}

export function startApache(out, base) {
  const modules = ['mpm_event', 'authz_core', 'dir', 'mime', 'alias', 'headers'];
  return start(out, base, ({ home, root, port, file }) => ({
    program: 'apache2',
    args: ['-X', '-f', file],
    config: `${modules.map((it) => `LoadModule ${it}_module /usr/lib/apache2/modules/mod_${it}.so`).join('\n')}
      ServerName 127.0.0.1
      Listen 127.0.0.1:${port}
      User nobody
      Group nogroup
      PidFile ${home}/pid
      ErrorLog ${home}/errors
      TypesConfig /dev/null
      DocumentRoot ${root}
      <Directory ${root}>
        AllowOverride FileInfo Indexes
      </Directory>\n`,
  }));
}
