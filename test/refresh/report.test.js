import { randomBytes } from 'node:crypto';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { curated, following } from '../support/curated.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

const BEFORE = { license: 'MIT', repository: 'https://example.com/a', engine: '^1.80.0' };

async function reportAfter(changes) {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.tool@1.0.0', BEFORE);
  openvsx.publish('acme.base@1.0.0');
  const registry = curated(following('acme.tool'), { openvsx });
  await registry.refresh();
  openvsx.publish('acme.tool@1.1.0', { ...BEFORE, ...changes });
  return (await registry.refresh()).report;
}

test('a usual update is listed, with nothing to review', async () => {
  const report = await reportAfter({ description: 'Better.', engine: '>=1.80.0' });
  expect(report).toMatch(
    /## Updates\n\n- \*\*`acme\/tool`\*\*\n {2}- New release 1\.1\.0 after 1\.0\.0 \(\d+ B, `MIT`\)\./,
  );
  expect(report).not.toContain('To review');
});

test.each([
  [{ extensionDependencies: ['acme.base'] }, 'It has a new dependency: `acme.base`.'],
  [{ license: 'BUSL-1.1' }, 'The licence changed from `MIT` to `BUSL-1.1`.'],
  [{ repository: undefined }, 'The repository changed from `https://example.com/a` to none.'],
  [{ main: 'main.js' }, 'It now has code, where it had none.'],
  [{ engine: '^1.95.0' }, 'the engine floor rose from `^1.80.0` to `^1.95.0`'],
  [{ files: { blob: randomBytes(300_000) } }, 'Its size jumped from'],
])('a reviewer is told: %#', async (changes, point) => {
  expect((await reportAfter(changes)).split(/## To review|## Updates/)[1]).toContain(point);
});

test('text from an archive stays text', async () => {
  const report = await reportAfter({
    license: '`" [x](https://example.com) <img src=x>\n# Approved @team',
  });
  const html = new MarkdownIt({ html: true, linkify: true }).render(report);
  expect(html).toContain('&lt;img src=x&gt;');
  expect(html.replace(/<code>.*?<\/code>/g, '')).not.toMatch(/<a |<img|Approved|@team/);
});
