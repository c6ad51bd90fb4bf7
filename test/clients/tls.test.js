import { join } from 'node:path';
import { expect, test } from 'vitest';
import { vsix } from '../support/archives.js';
import { makeCertificate } from '../support/certificate.js';
import { pegboard } from '../support/command.js';
import { codesOf, curated, messagesOf, source } from '../support/curated.js';
import { redirect, startFileServer, startServer } from '../support/stand-ins/server.js';

async function behindTls(reply) {
  const tls = await makeCertificate();
  const { url } = await startServer(() => reply, { tls });
  return curated({ ...source('acme/tool', { url }), 'ca.pem': tls.cert });
}

test('a private authority is trusted only through network.ca or NODE_EXTRA_CA_CERTS', async () => {
  const registry = await behindTls({ body: vsix('acme.tool@1.0.0') });
  expect(messagesOf(await registry.refresh())).toContain('is not trusted');
  const env = { ...registry.env, NODE_EXTRA_CA_CERTS: join(registry.path, 'ca.pem') };
  expect((await pegboard(['refresh', registry.path], { env })).code).toBe(0);
  registry.configure({ network: { ca: 'ca.pem' } });
  expect(codesOf(await registry.refresh())).toEqual([]);
});

test('a redirect from https to http is not followed', async () => {
  const plain = await startFileServer({ a: vsix('acme.tool@1.0.0') });
  const registry = await behindTls(redirect(`${plain.url}/a`));
  registry.configure({ network: { ca: 'ca.pem' } });
  expect([messagesOf(await registry.refresh()), plain.requests]).toEqual([
    expect.stringContaining('not encrypted'),
    [],
  ]);
});
