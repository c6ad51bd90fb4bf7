import axe from 'axe-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from '../../scripts/chromium.ts';

export const PHONE = { viewport: { width: 360, height: 740 } };

/**
 * Starts Chromium for a test file. The function it returns opens a page, and fails the test if that
 * page logs an error, gets a failed reply or calls another origin, unless `mayFail` says it will.
 */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  return async (url, { mayFail, before, ...options } = {}) => {
    const context = await browser.newContext({
      permissions: ['clipboard-read', 'clipboard-write'],
      ...options,
    });
    context.setDefaultTimeout(15_000);
    const page = await context.newPage();
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'console',
      (it) => it.type() === 'error' && faults.push(`${it.text()} ${it.location().url}`),
    );
    page.on('response', (it) => it.status() >= 400 && faults.push(`${it.status()} ${it.url()}`));
    page.on('request', (it) => {
      const isLocal =
        it.url().startsWith('data:') || new URL(it.url()).origin === new URL(url).origin;
      if (!isLocal) faults.push(`Another origin: ${it.url()}`);
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults.filter((fault) => !mayFail?.test(fault))).toEqual([]);
    });
    await before?.(page);
    await page.goto(url);
    return page;
  };
}

/** Retries until the page has caught up. */
export const eventually = (read) => expect.poll(read, { timeout: 15_000 });

/** A click alone ends before the next page has its style sheet and script. */
export async function follow(page, name) {
  await Promise.all([page.waitForEvent('load'), page.getByRole('link', { name }).click()]);
}

/** A search draws twice, and only the second time is it whole. */
export const settled = (page) => page.locator('[aria-busy]').waitFor({ state: 'detached' });

export async function idsShown(page) {
  await settled(page);
  return page.locator('.rows [data-field="id"]').allTextContents();
}

export async function searchFor(page, query) {
  await page.getByRole('searchbox').fill(query);
  await eventually(() => page.locator('[data-status]').textContent()).toContain(`“${query}”`);
  return idsShown(page);
}

/** No axe violation, and no sideways scrolling. */
export async function expectUsable(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run());
  expect(violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`))).toEqual(
    [],
  );
  expect(
    await page.evaluate('document.documentElement.scrollWidth - innerWidth'),
  ).toBeLessThanOrEqual(0);
}
