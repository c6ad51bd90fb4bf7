// The recipes of the guide, as they are written, with the real nginx, code-server and Prometheus.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { makeCertificate } from '../support/certificate.js';
import { codeServer } from '../support/code-server.js';
import { buildWithCommand, run, startPegboard } from '../support/command.js';
import { FOR_DESKTOPS } from '../support/desktops.js';
import { folderWith, PROJECT, readText } from '../support/files.js';
import { freePort, startProxy } from '../support/web-servers.js';

const SLOW = { timeout: 120_000 };
const GUIDE = readText(PROJECT, 'docs/guides/production.md');
const blocksIn = (language) =>
  [...GUIDE.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, text]) => text);
const [SERVER, BY_ADDRESS, BY_PATH, BY_TOKEN] = blocksIn('nginx');

async function startServing() {
  const out = await buildWithCommand(folderWith(FOR_DESKTOPS));
  const line = blocksIn('sh')[0].replace('/srv/pegboard/out', out).replace('9464', '0');
  const server = startPegboard([...line.trim().split(' ').slice(1), '--port', '0']);
  await server.printed(/Metrics are at .*\n/);
  const hosts = server.output.stdout.match(/127\.0\.0\.1:\d+/g);
  return { ...server, host: hosts[0], metricsHost: hosts.at(-1) };
}

/** The guide's server on a port and with a certificate of the test's, and with `location` in place of its own. */
async function behindNginx(location) {
  const [server, tls] = [await startServing(), await makeCertificate()];
  const directives = /^server \{(.*)\}/s
    .exec(SERVER)[1]
    .replace(/^ +(listen|ssl_).*/gm, '')
    .replace(/location.*/s, (own) => location ?? own);
  const proxy = await startProxy(directives.replaceAll('127.0.0.1:8080', server.host), tls);
  onTestFinished(proxy.stop);
  const cert = join(folderWith(tls), 'cert');
  const curl = async (path, ...args) =>
    (
      await run('curl', [
        '-s',
        '--noproxy',
        '*',
        '--cacert',
        cert,
        '-w',
        ' %{http_code}',
        ...args,
        proxy.url + path,
      ])
    ).stdout;
  async function installed({ prefix = '', id = 'acme.app', ...more } = {}) {
    const base = `${proxy.url}${prefix}vscode`;
    const gallery = { serviceUrl: `${base}/gallery`, controlUrl: `${base}/control.json`, ...more };
    const editor = codeServer('1.139', `export EXTENSIONS_GALLERY='${JSON.stringify(gallery)}'`, {
      NODE_EXTRA_CA_CERTS: cert,
    });
    await editor.run('--install-extension', id);
    return editor.installed();
  }
  return { server, curl, installed };
}

const APP = ['acme.app-1.0.0', 'acme.base-1.1.0'];

test(
  'through TLS an editor installs, and the log has the client that nginx saw',
  SLOW,
  async () => {
    const { server, curl, installed } = await behindNginx();
    expect(await installed()).toEqual(APP);
    const forged = [
      'X-Forwarded-For: 192.0.2.1',
      'X-Forwarded-Host: forged',
      'X-Forwarded-Prefix: /forged',
    ];
    const args = ['--interface', '127.0.0.9', '-A', 'probe', ...forged.flatMap((it) => ['-H', it])];
    expect(await curl('api/acme/base', ...args)).toMatch(/^(?!.*forged).* 200$/);
    await expect
      .poll(() => server.output.stderr)
      .toContain('"client":"127.0.0.9","userAgent":"probe"');
  },
);

test('by address', SLOW, async () => {
  const { curl, installed } = await behindNginx(BY_ADDRESS.replace('10.0.0.0/8', '127.0.0.1'));
  expect(await installed()).toEqual(APP);
  expect(await curl('', '--interface', '127.0.0.9')).toMatch(/ 403$/);
});

test('by a secret path', SLOW, async () => {
  const { curl, installed } = await behindNginx(BY_PATH);
  expect(await installed({ prefix: 'SECRET/' })).toEqual(APP);
  expect(await curl('vscode/extensions.json')).toMatch(/ 404$/);
});

test('by a token', SLOW, async () => {
  const { curl, installed } = await behindNginx(BY_TOKEN);
  expect(await installed({ authorizationHeaderToken: 'SECRET' })).toEqual(APP);
  expect(await curl('vscode/extensions.json')).toMatch(/ 401$/);
  expect(await curl('vscode/extensions.json', '-H', 'Authorization: Bearer other')).toMatch(
    / 401$/,
  );
  expect(await curl('vscode/control.json')).toMatch(/acme.bad.* 200$/s);
  expect(await curl('vscode/gallery/extensionquery', '-X', 'OPTIONS')).toBe(' 204');
});

test('Prometheus loads the alerts, and scrapes a download', SLOW, async () => {
  const { host, metricsHost } = await startServing();
  await fetch(`http://${host}/api/acme/base/1.0.0/file/acme.base-1.0.0.vsix`);
  const [config, alerts] = blocksIn('yaml');
  const cwd = folderWith({
    'prometheus.yml': `${config.replace('127.0.0.1:9464', metricsHost)}global: { scrape_interval: 1s }\n`,
    'pegboard-alerts.yml': alerts,
  });
  const address = `127.0.0.1:${await freePort()}`;
  const args = ['--config.file=prometheus.yml', `--storage.tsdb.path=${cwd}/data`];
  const child = spawn('prometheus', [...args, `--web.listen-address=${address}`], {
    cwd,
    stdio: 'ignore',
  });
  const exited = once(child, 'exit');
  onTestFinished(() => (child.kill(), exited));
  const ask = async (path) => (await (await fetch(`http://${address}/api/v1/${path}`)).json()).data;

  await expect
    .poll(async () => (await ask('query?query=pegboard_downloads_total')).result, {
      timeout: 60_000,
    })
    .toMatchObject([
      { metric: { extension: 'acme.base', version: '1.0.0' }, value: [expect.anything(), '1'] },
    ]);
  expect((await ask('query?query=pegboard_build_age_seconds<600')).result).toHaveLength(1);
  expect((await ask('rules')).groups[0].rules).toHaveLength(3);
});
