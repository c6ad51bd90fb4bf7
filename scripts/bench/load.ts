// On bare sockets, because Node's HTTP client is slower than the bare server and would flatter ours.
import { once } from 'node:events';
import { connect } from 'node:net';

export interface Ask {
  readonly path: string;
  /** Makes it a POST. */
  readonly body?: string;
}

/** Replies a second, after a third of the time to warm up. Each must be a 200. */
export async function rateOf(
  url: URL,
  askAt: (turn: number) => Ask,
  { seconds, connections = 16 }: { seconds: number; connections?: number },
): Promise<number> {
  const from = performance.now() + (seconds * 1000) / 3;
  let [turn, answered] = [0, 0];
  async function work(): Promise<void> {
    const client = await open(url);
    while (performance.now() < from + seconds * 1000) {
      await client.ask(askAt(turn++));
      if (performance.now() > from) answered++;
    }
    client.close();
  }
  await Promise.all(Array.from({ length: connections }, work));
  return (1000 * answered) / (performance.now() - from);
}

async function open({ hostname, port, host }: URL) {
  const socket = connect(Number(port), hostname).setNoDelay();
  await once(socket, 'connect');
  const ask = ({ path, body = '' }: Ask) =>
    new Promise<void>((resolve, reject) => {
      let due: number | undefined;
      socket.removeAllListeners('data').on('data', (chunk: Buffer) => {
        if (due === undefined) {
          const head = chunk.toString('latin1', 0, chunk.indexOf('\r\n\r\n') + 4);
          const length = /^HTTP\/1.1 200 .*content-length: (\d+)/is.exec(head)?.[1];
          if (length === undefined) reject(new Error(`${path} failed: ${head}`));
          due = head.length + Number(length);
        }
        if ((due -= chunk.length) === 0) resolve();
      });
      const length = body ? `Content-Length: ${body.length}\r\n` : '';
      socket.write(
        `${body ? 'POST' : 'GET'} /${path} HTTP/1.1\r\nHost: ${host}\r\nAccept-Encoding: gzip\r\n${length}\r\n${body}`,
      );
    });
  return { ask, close: () => socket.destroy() };
}

/** As VS Code asks in its Extensions view. */
export function searchFor(text: string, pageSize = 50): Ask {
  const filters = [{ criteria: [{ filterType: 10, value: text }], pageNumber: 1, pageSize }];
  return { path: 'vscode/gallery/extensionquery', body: JSON.stringify({ filters, flags: 950 }) };
}
