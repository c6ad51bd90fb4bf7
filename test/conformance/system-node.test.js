// Faults of Node 20 itself. This suite runs on the system's Node; the unit tests run on a newer one.
import { expect, test } from 'vitest';
import { isWebUrl } from '../../src/model/urls.ts';

test('an address with an umlaut stays valid however many a registry has', () => {
  let refused = 0;
  for (let count = 0; count < 300_000; count++) if (!isWebUrl('https://müller.example/')) refused++;
  expect(refused).toBe(0);
});
