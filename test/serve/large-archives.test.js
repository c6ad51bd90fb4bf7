import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readlinkSync, realpathSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import yauzl from 'yauzl';
import { build } from '../../src/index.ts';
import { Listings } from '../../src/serve/extensions/listings.ts';
import { ignoringErrors } from '../../src/util/ignoring-errors.ts';
import { folderWith } from '../support/files.js';
import { built } from '../support/registry.js';
import { dropped, serving } from '../support/served.js';

const UNPKG = 'vscode/unpkg/acme/tool/1.0.0/extension/';

describe('listing an archive', () => {
  const holding = (files) => folderWith(dropped(['acme.tool@1.0.0', { files }]));

  test('is done once for all requests, and again when a build has replaced it', async () => {
    const out = join(folderWith(), 'out');
    await build(holding({ 'a.txt': 'first' }), { out });
    const site = await serving(out);
    const listing = vi.spyOn(yauzl.ZipFile.prototype, 'eachEntry');
    onTestFinished(() => listing.mockRestore());
    const read = async (name) => String(await site.bytes(UNPKG + name));

    expect(await Promise.all(['a.txt', 'a.txt'].map(read))).toEqual(['first', 'first']);
    expect(await read('a.txt')).toBe('first');
    expect((await site.get(`${UNPKG}b.txt`)).status).toBe(404);
    expect(listing).toHaveBeenCalledOnce();

    await build(holding({ 'b.txt': 'new', 'a.txt': 'second' }), { out });
    expect([await read('a.txt'), await read('b.txt')]).toEqual(['second', 'new']);
  });

  test('is forgotten to make room, but the largest archive is kept too', async () => {
    const entry = { fileNameLength: 50, extraFieldLength: 0, fileCommentLength: 0 };
    const list = vi.fn(async () => ({ everything: Array(200_000).fill({ entry }) }));
    const listings = new Listings();
    for (const key of ['a', 'a', 'b', 'b', 'a']) await listings.get(key, list);
    expect(list).toHaveBeenCalledTimes(3);
  });
});

describe('pipelined requests', () => {
  let out;
  beforeAll(async () => {
    const files = { 'noise.txt': randomBytes(8_000_000) };
    out = realpathSync(await built(dropped(['acme.tool@1.0.0', { level: 0, files }])));
  });

  const asking = (path, header = 'Accept: */*') =>
    `GET /${path} HTTP/1.1\r\nHost: localhost\r\n${header}\r\n\r\n`;
  function send({ url }, requests) {
    const socket = connect(new URL(url).port, '127.0.0.1');
    socket.write(requests);
    return socket;
  }
  const openFiles = () =>
    readdirSync('/proc/self/fd').filter((it) =>
      ignoringErrors(() => readlinkSync(`/proc/self/fd/${it}`))?.startsWith(out),
    ).length;

  test.runIf(existsSync('/proc/self/fd')).each([
    ['api/acme/tool/1.0.0/file/acme.tool-1.0.0.vsix', 'identity'],
    [`${UNPKG}noise.txt`, 'identity'],
    [`${UNPKG}noise.txt`, 'gzip'],
  ])('for %s as %s leave no file open when the client goes', async (path, encoding) => {
    const site = await serving(out);
    const requests = asking(path, `Accept-Encoding: ${encoding}`).repeat(10);
    const early = send(site, requests).end().resume();
    const socket = send(site, requests);
    await Promise.all([once(socket, 'readable'), once(early, 'close')]);
    // Only the reply that is being sent has one.
    await expect.poll(openFiles, { timeout: 10_000 }).toBe(1);
    socket.destroy();
    await expect.poll(openFiles, { timeout: 10_000 }).toBe(0);
  });

  test('are answered in order', async () => {
    const round = asking('healthz') + asking('absent') + asking(`${UNPKG}package.json`);
    const requests = round.repeat(20) + asking('healthz', 'Connection: close');
    const replies = await text(send(await serving(out), requests));
    expect(replies.match(/(?<=HTTP\/1\.1 )\d+/g).join(' ')).toBe(`${'200 404 200 '.repeat(20)}200`);
  });

  test('end the connection once too many wait', async () => {
    const requests = asking(`${UNPKG}noise.txt`) + asking('healthz').repeat(1100);
    const socket = send(await serving(out), requests).on('error', () => undefined);
    await new Promise((done) => socket.resume().on('close', done));
    expect(socket.bytesRead).toBeLessThan(8_000_000);
  });
});
