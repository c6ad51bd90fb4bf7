import { expect, test } from 'vitest';
import { readText } from './files.js';

/**
 * What Che's clients and browsers need from any server of the sample registry. `site()` gives the
 * server's `url` and the `out` folder behind it.
 */
export function testHttpContract(site) {
  const get = (path, options) => fetch(new URL(path, site().url), options);

  test.each([
    ['', 'text/html'],
    ['plugin/redhat/java/', 'text/html'],
    ['v3/plugins/', 'application/json'],
    ['v3/plugins/index.json', 'application/json'],
    ['v3/plugins/redhat/java/latest/', 'text/yaml'],
    ['v3/plugins/eclipse/che-theia/latest/devfile.yaml', 'text/yaml'],
    ['v3/external_images.txt', 'text/plain'],
    ['favicon.svg', 'image/svg+xml'],
  ])('/%s is %s, for any origin', async (path, type) => {
    const { status, headers } = await get(path);
    expect([status, headers.get('content-type').split(';')[0]]).toEqual([200, type]);
    expect(headers.get('access-control-allow-origin')).toBe('*');
    expect(headers.get('cache-control')).toBe('no-cache');
  });

  test("each row's link gives its meta.yaml, with and without the last slash", async () => {
    const rows = await (await get('v3/plugins')).json();
    expect(rows.length).toBeGreaterThan(40);
    for (const { id, links } of rows) {
      const meta = readText(site().out, 'v3/plugins', id, 'meta.yaml');
      expect(await (await get(links.self)).text()).toBe(meta);
      expect(await (await get(links.self.slice(0, -1))).text()).toBe(meta);
    }
  });

  test('a path without v3 is sent there', async () => {
    const { url, status } = await get('plugins/redhat/java/latest/meta.yaml');
    expect([status, url]).toEqual([200, `${site().url}v3/plugins/redhat/java/latest/meta.yaml`]);
  });

  test.each([
    ['a redirect', 'plugin/redhat/java', { redirect: 'manual' }, /301/],
    ['a 404', 'v3/plugins/no/such/1/meta.yaml', {}, /404/],
    ['a preflight', 'v3/plugins/index.json', { method: 'OPTIONS' }, /20[04]/],
  ])('%s carries the CORS headers', async (_, path, options, status) => {
    const reply = await get(path, options);
    expect(String(reply.status)).toMatch(status);
    expect(reply.headers.get('access-control-allow-origin')).toBe('*');
    expect(reply.headers.get('access-control-allow-headers')).toContain('Authorization');
  });

  test("an unknown address gets the site's 404 page, anchored at the site's root", async () => {
    const reply = await get('no/such/page');
    const html = await reply.text();
    expect(html).toContain('Page not found');
    expect(new URL(/<base href="([^"]*)"/.exec(html)[1], reply.url).href).toBe(site().url);
  });
}
