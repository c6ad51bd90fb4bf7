import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { generate } from './generate.ts';
import { COMMAND, measure } from './measure.ts';
import { Random } from './random.ts';
import { serveArguments, withServer } from './servers.ts';

const CONNECTIONS = 16;
const SEARCHES = 500;
/** What VS Code asks for in its Extensions view. */
const FLAGS = 950;
const LAST_CHUNK = Buffer.from('\r\n0\r\n\r\n');

export interface Rates {
  readonly bare: number;
  readonly own: number;
}

/** Searches a second, in a registry whose every plug-in is in the gallery. */
export async function measureGallery(
  folder: string,
  count: number,
  seconds: number,
): Promise<Rates> {
  const [registry = '', out = '', recorded = ''] = ['gallery', 'gallery-out', 'replies.json'].map(
    (it) => join(folder, it),
  );
  await generate(registry, count, { kind: 'dropped', versions: ['1.0.0'] });
  await measure([COMMAND, 'build', registry, '--out', out], {
    PEGBOARD_CACHE: join(folder, 'gallery-cache'),
  });
  const random = new Random(1);
  const bodies = Array.from({ length: SEARCHES }, () =>
    JSON.stringify({
      filters: [
        { criteria: [{ filterType: 10, value: random.word() }], pageNumber: 1, pageSize: 50 },
      ],
      flags: FLAGS,
    }),
  );
  const usual = (turn: number) => bodies[turn % SEARCHES] ?? '';

  const own = await withServer(serveArguments(out), async (url) => {
    const replies: [string, string][] = [];
    const client = await open(url);
    for (const body of bodies) replies.push([body, (await client.ask(body)).toString('base64')]);
    client.close();
    writeFileSync(recorded, JSON.stringify(replies));
    return rateOf(url, usual, seconds);
  });
  return {
    own,
    bare: await withServer(['scripts/bench/bare-server.js', recorded], (url) =>
      rateOf(url, usual, seconds),
    ),
  };
}

/** After a third of the time to warm up. */
async function rateOf(
  url: URL,
  bodyOf: (turn: number) => string,
  seconds: number,
): Promise<number> {
  const from = performance.now() + (seconds * 1000) / 3;
  let [turn, answered] = [0, 0];
  async function work(): Promise<void> {
    const client = await open(url);
    while (performance.now() < from + seconds * 1000) {
      await client.ask(bodyOf(turn++));
      if (performance.now() > from) answered++;
    }
    client.close();
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, work));
  return answered / seconds;
}

/** On a bare socket, because Node's HTTP client is slower than the bare server and would flatter ours. */
async function open({ hostname, port, host }: URL) {
  const socket = connect(Number(port), hostname).setNoDelay();
  await once(socket, 'connect');
  const head = `POST /vscode/gallery/extensionquery HTTP/1.1\r\nHost: ${host}\r\nAccept-Encoding: gzip\r\nContent-Type: application/json`;
  const ask = (body: string) =>
    new Promise<Buffer>((resolve, reject) => {
      let received: Buffer | undefined;
      socket.removeAllListeners('data').on('data', (chunk: Buffer) => {
        received = received ? Buffer.concat([received, chunk]) : chunk;
        const start = received.indexOf('\r\n\r\n') + 4;
        if (start < 4) return;
        const headers = received.toString('latin1', 0, start);
        const length = /content-length: (\d+)/i.exec(headers)?.[1];
        if (!headers.startsWith('HTTP/1.1 200 ')) reject(new Error(`A search failed: ${headers}`));
        else if (length && received.length >= start + Number(length))
          resolve(received.subarray(start));
        else if (!length && received.subarray(-LAST_CHUNK.length).equals(LAST_CHUNK))
          resolve(joinChunks(received.subarray(start)));
      });
      socket.write(`${head}\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
    });
  return { ask, close: () => socket.destroy() };
}

function joinChunks(body: Buffer): Buffer {
  const start = body.indexOf('\r\n') + 2;
  const end = start + parseInt(body.toString('latin1', 0, start), 16);
  if (end === start) return Buffer.alloc(0);
  return Buffer.concat([body.subarray(start, end), joinChunks(body.subarray(end + 2))]);
}
