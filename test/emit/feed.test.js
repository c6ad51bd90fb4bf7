import sax from 'sax';
import { expect, test } from 'vitest';
import { emitFeed } from '../../src/emit/feed.ts';
import { curated, following } from '../support/curated.js';
import { entry } from '../support/entries.js';
import { readText } from '../support/files.js';
import { markup } from '../support/hostile.js';
import { emitted } from '../support/registry.js';
import { startOpenVsx } from '../support/stand-ins/openvsx.js';

/** The texts of the elements with this name. It throws unless the XML is well formed. */
function textsOf(xml, name) {
  const parser = sax.parser(true);
  const texts = [];
  parser.ontext = (text) => parser.tag?.name === name && text.trim() && texts.push(text);
  parser.write(xml).close();
  return texts;
}

const BASE = { 'pegboard.yaml': 'baseUrl: https://example.com/ide/' };

test('releases are listed newest first, dated from the lock', async () => {
  const openvsx = await startOpenVsx();
  openvsx.publish('acme.a@1.0.0', { timestamp: '2026-01-01T10:00:00Z' });
  openvsx.publish('acme.b@5.0.0', { timestamp: '2026-02-01T10:00:00Z' });
  openvsx.publish('acme.a@1.1.0', { timestamp: '2026-02-01T11:30:00Z' });
  const registry = curated(following('acme.a', 'acme.b'), {
    openvsx,
    baseUrl: 'https://example.com/ide/',
  });
  await registry.refresh();
  const feed = readText((await registry.build()).out, 'feed.xml');
  expect(textsOf(feed, 'title').slice(1)).toEqual(['a 1.1.0', 'b 5.0.0', 'a 1.0.0']);
  expect(textsOf(feed, 'updated')).toEqual([
    '2026-02-01T11:30:00Z',
    '2026-02-01T11:30:00Z',
    '2026-02-01T10:00:00Z',
    '2026-01-01T10:00:00Z',
  ]);
  expect(textsOf(feed, 'id')[1]).toBe('https://example.com/ide/plugin/acme/a/1.1.0/');
});

test('markup stays text, and what XML cannot hold is replaced', async () => {
  const files = {
    ...BASE,
    ...entry('acme/a/1.0', {
      description: `${markup('x')}\u0001`,
      firstPublicationDate: '2020-01-01',
    }),
  };
  expect(textsOf((await emitted(files, emitFeed))['feed.xml'], 'summary')).toEqual([
    `${markup('x')}\ufffd`,
  ]);
});

test('there is none without a base URL, and no entry without a date', async () => {
  expect(await emitted(entry('acme/a/1.0'), emitFeed)).toEqual({});
  expect((await emitted({ ...BASE, ...entry('acme/a/1.0') }, emitFeed))['feed.xml']).not.toContain(
    '<entry>',
  );
});
