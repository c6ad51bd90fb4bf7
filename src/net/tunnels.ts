import { addAbortSignal } from 'node:stream';
import { Pool, type Dispatcher } from 'undici';
import { parseUrl } from '../model/urls.ts';
import { tunnelFault } from './failures.ts';
import { reasonIn, REFUSAL_BYTES, REFUSALS } from './refusals.ts';
import type { Secrets } from './secrets.ts';

/** For a proxy that neither says how long its message is nor closes the connection. */
const LONGEST_READ = 1000;

/** Connections to a proxy. Unlike undici's own, they read why a tunnel is refused. */
export class Tunnels extends Pool {
  readonly #secrets: Secrets;

  constructor(proxy: URL, options: Pool.Options, secrets: Secrets) {
    super(proxy, options);
    this.#secrets = secrets;
  }

  override async connect(
    options: Omit<Dispatcher.ConnectOptions, 'origin'>,
  ): Promise<Dispatcher.ConnectData> {
    const tunnel = await super.connect(options);
    const { statusCode: status, headers, socket } = tunnel;
    const url = parseUrl(`http://${options.path}`);
    if (!url || !REFUSALS.includes(status)) return tunnel;
    const header = (name: string) => [headers[name]].flat()[0];
    const bytes = await readBody(socket, header);
    throw tunnelFault(url.host, status, reasonIn({ status, url, header, bytes }, this.#secrets));
  }
}

/** After a CONNECT, undici hands over the bare socket, with the body unparsed. Nothing if that is cut short. */
async function readBody(
  socket: Dispatcher.ConnectData['socket'],
  header: (name: string) => string | undefined,
): Promise<Buffer> {
  const isChunked = header('transfer-encoding') === 'chunked';
  const length = Number(header('content-length'));
  let bytes = Buffer.alloc(0);
  const isWhole = () => (isChunked ? bytes.includes('\r\n0\r\n\r\n') : bytes.length >= length);
  try {
    for await (const chunk of addAbortSignal(AbortSignal.timeout(LONGEST_READ), socket)) {
      bytes = Buffer.concat([bytes, chunk as Buffer]);
      if (isWhole() || bytes.length > REFUSAL_BYTES) break;
    }
  } catch {
    // The refusal stands, whatever became of its message.
  }
  if (!isWhole() && (isChunked || length > 0)) return Buffer.alloc(0);
  return isChunked ? joinChunks(bytes) : bytes;
}

function joinChunks(bytes: Buffer): Buffer {
  const chunks: Buffer[] = [];
  for (let at = 0; ;) {
    const start = bytes.indexOf('\r\n', at) + 2;
    const size = parseInt(bytes.toString('latin1', at, start), 16);
    if (!(size > 0)) return Buffer.concat(chunks);
    chunks.push(bytes.subarray(start, start + size));
    at = start + size + 2;
  }
}
