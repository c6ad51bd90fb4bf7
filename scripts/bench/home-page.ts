import type { Page } from 'playwright-core';
import { findChromium, launchChromium } from '../chromium.ts';
import { wordAt } from './random.ts';
import { serveArguments, withServer } from './servers.ts';

/** Each for whichever of the searches needs most. */
export interface Transferred {
  readonly beforeSearch: number;
  readonly toFirstResults: number;
  /** With the counts of the filters, and every word that starts with a term. */
  readonly inAll: number;
}

/** The commonest word, two words, one letter, and a file that some plug-ins handle. */
const SEARCHES = ['code', 'java debug', 'c', `main.${wordAt(13)}`];

const NOTE_FIRST_RESULTS = `new MutationObserver(() => performance.mark('results'))
  .observe(document.querySelector('[data-status]'), { childList: true })`;

/** The bytes that Chromium receives with an empty cache. Nothing if there is no Chromium. */
export async function measureHomePage(out: string): Promise<Transferred | undefined> {
  if (!findChromium()) return undefined;
  return withServer(serveArguments(out), async (url) => {
    const browser = await launchChromium();
    const most = { beforeSearch: 0, toFirstResults: 0, inAll: 0 };
    try {
      for (const search of SEARCHES) {
        const page = await browser.newPage();
        await page.goto(url.href, { waitUntil: 'networkidle' });
        most.beforeSearch = Math.max(most.beforeSearch, await bytesReceived(page, 'Infinity'));
        await page.evaluate(NOTE_FIRST_RESULTS);
        await page.getByRole('searchbox').fill(search);
        await page.locator('[data-status]', { hasText: `“${search}”` }).waitFor();
        await page.locator('[aria-busy]').waitFor({ state: 'detached' });
        const first = await bytesReceived(
          page,
          `performance.getEntriesByName('results')[0].startTime`,
        );
        most.toFirstResults = Math.max(most.toFirstResults, first);
        most.inAll = Math.max(most.inAll, await bytesReceived(page, 'Infinity'));
        await page.close();
      }
      return most;
    } finally {
      await browser.close();
    }
  });
}

/** Of the requests that ended before a time, which is given as an expression. */
function bytesReceived(page: Page, time: string): Promise<number> {
  return page.evaluate<number>(`performance.getEntries()
    .filter((it) => it.responseEnd < ${time})
    .reduce((sum, it) => sum + it.transferSize, 0)`);
}
