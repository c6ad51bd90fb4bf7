import { rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { install, verify } from '../../src/index.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../../src/model/refresh-settings.ts';
import { statusFault } from '../../src/net/failures.ts';
import { Http } from '../../src/net/http.ts';
import { getChecksumFile } from '../../src/refresh/sources/checksum.ts';
import { DOCUMENTED, vsix } from '../support/archives.js';
import { pegboard } from '../support/command.js';
import { curated, following, messagesOf, source } from '../support/curated.js';
import { fakeEditor } from '../support/desktops.js';
import { service } from '../support/entries.js';
import { serving } from '../support/served.js';
import { startOci } from '../support/stand-ins/oci.js';
import { startFileServer, startServer } from '../support/stand-ins/server.js';

const WHY = 'Blocked by policy: CVE-2026-1';
const BLOCKED = { status: 403, json: { errors: [{ status: 403, message: WHY }] } };
const EXPLAINED = {
  message: expect.stringContaining(`, saying "${WHY}".`),
  fix: expect.stringMatching(/^Ask whoever runs/),
};
const SECRET = 'secret-0123456789';

function client(env = {}) {
  const network = { ...DEFAULT_REFRESH_SETTINGS.network, allowPrivate: ['127.0.0.1'] };
  const http = new Http({ ...DEFAULT_REFRESH_SETTINGS, network }, { env });
  onTestFinished(() => http.close());
  return http;
}

async function faultFor(reply, query = '') {
  const { url } = await startServer(() => ({ status: 403, ...reply }));
  const http = client({ GITHUB_TOKEN: SECRET });
  return statusFault(await http.get(`${url}/${query}`), { denied: 'Log in.' });
}

test.each([
  BLOCKED,
  { json: { message: WHY } },
  { json: { error: WHY } },
  { json: { error: { message: WHY } } },
  { json: { errors: [], title: 'No', detail: WHY }, status: 451 },
  { json: { errors: [WHY] }, status: 412 },
  {
    body: `${WHY.replace(' ', '\r\n')}\n`,
    headers: { 'content-type': 'text/plain; charset=utf-8' },
  },
  { body: gzipSync(JSON.stringify({ message: WHY })), headers: { 'content-encoding': 'gzip' } },
])('a refusal is quoted: %#', async (reply) => {
  expect(await faultFor(reply)).toMatchObject(EXPLAINED);
});

test.each([
  {},
  { body: '<html>No</html>' },
  { body: 'No', headers: { 'content-type': 'text/html' } },
  { body: 'long '.repeat(300) },
  { body: '{"message": "cut sh' },
  { json: { message: 7, token: 'other' } },
])('a body without a message is not quoted: %#', async (reply) => {
  const message = expect.stringMatching(/403 Forbidden\.$/);
  expect(await faultFor(reply)).toMatchObject({ message, fix: 'Log in.' });
});

test.each([
  ['Forbidden', true],
  ['Resource not accessible by personal access token', true],
  ['requested access to the resource is denied', true],
  ['Access denied by policy', false],
  ['Not on the list', false],
])('for "%s", a login is advised: %s', async (message, isAdvised) => {
  const fault = await faultFor({ json: { message } });
  expect([fault.message.includes(message), fault.fix === 'Log in.']).toEqual([true, isAdvised]);
});

test('a message is short and harmless, and shows no part of a secret', async () => {
  const said = async (message, query) => (await faultFor({ json: { message } }, query)).message;
  expect(await said(`${'x'.repeat(290)}${SECRET}${'y'.repeat(900)}`)).toMatch(/x\*\*\*y{7}…"\.$/);
  expect(await said('\x1b[2J\u202e"')).toContain(String.raw`"\\u{1B}[2J\\u{202E}\""`);
  expect(await said(`ghp_${'a1'.repeat(18)}`)).toContain('"ghp_a1…"');
  expect(await said('/a?s=1 has 0123456789abcdef', '?s=0123456789abcdef')).toContain(
    '"/a?*** has ***"',
  );
});

test.each([
  [`content-length: ${WHY.length}\r\n\r\n${WHY}`, WHY],
  ['transfer-encoding: chunked\r\n\r\n5\r\n{"err\r\n9\r\nor":"No"}\r\n0\r\n\r\n', 'No'],
  [`content-type: text/plain\r\n\r\nNot for ${SECRET}`, 'Not for ***'],
  ['content-length: 99\r\n\r\nNot for secret-01', undefined],
])('a proxy that refuses the tunnel is quoted, if its message is whole: %#', async (rest, said) => {
  const { server, host } = await startServer(() => undefined);
  server.on('connect', (_, socket) => socket.end(`HTTP/1.1 403 Forbidden\r\n${rest}`));
  const http = client({ HTTPS_PROXY: `me:${SECRET}@${host}` });
  await expect(http.get('https://127.0.0.1:1/')).rejects.toMatchObject({
    message: `The proxy refused 127.0.0.1:1 with 403${said ? `, saying "${said}"` : ''}.`,
    fix: EXPLAINED.fix,
  });
});

test('refresh, build, add and install say why an archive is refused', async () => {
  const files = await startFileServer({ 'tool.vsix': vsix('acme.tool@1.0.0', DOCUMENTED) });
  const url = `${files.url}/tool.vsix`;
  const registry = curated(source('acme/tool', { url }));
  await registry.refresh();
  const site = await serving((await registry.build()).out);
  rmSync(registry.env.PEGBOARD_CACHE, { recursive: true });
  files.override(/./, BLOCKED);

  for (const { problems } of [
    await registry.build(),
    await registry.build({ mirror: true }),
    await curated(source('acme/tool', { url })).refresh(),
    await install(['acme.tool'], { from: site.url, editor: fakeEditor().command }),
  ])
    expect(problems).toMatchObject([EXPLAINED]);
  const added = await pegboard(['add', url], { cwd: curated({}).path });
  expect(added.stderr).toContain(WHY);
});

test('a look-up, a checksum and verify say why they are refused', async () => {
  const server = await startServer(() => BLOCKED);
  const registry = curated(following('acme.tool'), { openvsx: server });
  expect((await registry.refresh()).problems).toContainEqual(expect.objectContaining(EXPLAINED));
  await expect(getChecksumFile(client(), server.url)).rejects.toMatchObject(EXPLAINED);
  expect((await verify(server.url)).problems).toMatchObject([EXPLAINED]);
});

test('an image registry is quoted, but not its token service', async () => {
  const oci = await startOci();
  const registry = curated(service('acme/db/1.0', { containers: [{ image: oci.image('1.0') }] }));
  for (const status of [403, 412]) {
    const undo = oci.override(/manifests/, { ...BLOCKED, status });
    expect((await registry.refresh()).problems).toMatchObject([EXPLAINED]);
    undo();
  }
  oci.override(/token/, BLOCKED);
  expect(messagesOf(await registry.refresh())).toMatch(/answered 403: the image is private/);
});
