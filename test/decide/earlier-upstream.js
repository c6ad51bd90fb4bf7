// What Open VSX had for test/fixtures/decisions-format-1. Stored, not deflated, so that every zlib gives the same bytes.
import { ALARMING, PLAIN, SPAWNING } from '../support/reviewed.js';

const needing = { ...SPAWNING, extensionDependencies: ['acme.base'] };

/** One list for each refresh. */
export const NIGHTS = [
  {
    'acme.waits@1.0.0': PLAIN,
    'acme.approved@1.0.0': PLAIN,
    'acme.blocked@1.0.0': PLAIN,
    'acme.blocked@1.1.0': PLAIN,
    'acme.gone@1.0.0': PLAIN,
    'acme.advised@1.0.0': PLAIN,
    'acme.alarm@1.0.0': ALARMING,
    'acme.native@1.0.0': { ...PLAIN, platform: 'linux-x64' },
    'acme.base@1.0.0': PLAIN,
  },
  {
    'acme.waits@1.1.0': needing,
    'acme.approved@1.1.0': SPAWNING,
    'acme.approved@1.2.0': SPAWNING,
    'acme.advised@1.0.1': PLAIN,
    'acme.native@1.0.0': { ...SPAWNING, platform: 'win32-x64' },
  },
];

export function publishNight(openvsx, night) {
  for (const [release, options] of Object.entries(night))
    openvsx.publish(release, { ...options, level: 0 });
}
