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
async function start(out, base, describe, { port: wantedPort } = {}) {
  const home = folderWith();
  const root = join(home, 'www');
  cpSync(out, join(root, base), { recursive: true });
  const port = wantedPort ?? (await freePort());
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
export function startNginx(out, base, { configured = true, ...options } = {}) {
  return start(
    out,
    base,
    nginx((root) => (configured ? `include ${join(root, base, 'nginx.conf')};` : '')),
    options,
  );
}

/** nginx as a proxy with these directives, and with TLS if `tls` is a certificate. */
export async function startProxy(directives, tls) {
  const folder = folderWith(tls);
  const secure = tls ? `ssl_certificate ${folder}/cert; ssl_certificate_key ${folder}/key;` : '';
  const { url, stop } = await start(
    folderWith(),
    '/',
    nginx(() => secure + directives, tls ? 'ssl' : ''),
  );
  return { url: tls ? url.replace('http', 'https') : url, stop };
}

function nginx(directivesFor, listen = '') {
  return ({ home, root, port, file }) => ({
    program: 'nginx',
    args: ['-p', home, '-c', file, '-e', 'stderr'],
    config: `daemon off; pid ${home}/pid; error_log stderr crit; events {}
      http {
        access_log off;
        ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((it) => `${it}_temp_path ${home}/tmp;`).join(' ')}
        types { text/html html; text/css css; text/javascript js; image/svg+xml svg; }
        server {
          listen 127.0.0.1:${port} ${listen};
          root ${root};
          ${directivesFor(root)}
        }
      }`,
  });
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
