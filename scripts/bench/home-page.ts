import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { findChromium, launchChromium } from '../chromium.ts';
import { serveArguments, withServer } from './servers.ts';

export interface Transferred {
  readonly beforeSearch: number;
  /** For whichever of the searches needs most. */
  readonly toFirstResults: number;
}

/** The commonest word, two words, one letter, and a file. */
const SEARCHES = ['code', 'java debug', 'c', 'main.rust'];

/** The bytes that Chromium receives with an empty cache, headers included. Nothing if there is no Chromium. */
export async function measureHomePage(out: string): Promise<Transferred | undefined> {
  if (!findChromium()) return undefined;
  return withServer(serveArguments(out), async (url) => {
    let received = 0;
    const counter = createServer((client) => {
      const server = connect(Number(url.port), url.hostname).on(
        'data',
        (chunk) => (received += chunk.length),
      );
      client.pipe(server).pipe(client);
      for (const socket of [client, server]) socket.on('error', () => undefined);
    });
    await once(counter.listen(0, '127.0.0.1'), 'listening');
    const browser = await launchChromium();
    const result = { beforeSearch: 0, toFirstResults: 0 };
    try {
      for (const search of SEARCHES) {
        const page = await browser.newPage();
        received = 0;
        await page.goto(`http://127.0.0.1:${(counter.address() as AddressInfo).port}/`, {
          waitUntil: 'networkidle',
        });
        result.beforeSearch = Math.max(result.beforeSearch, received);
        await page.getByRole('searchbox').fill(search);
        await page.locator('[data-status]', { hasText: `“${search}”` }).waitFor();
        result.toFirstResults = Math.max(result.toFirstResults, received);
        await page.close();
      }
      return result;
    } finally {
      await browser.close();
      counter.close();
    }
  });
}
