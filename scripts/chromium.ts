import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';

export function findChromium(): string | undefined {
  // The same engine without the browser's own windows opens a page in half the time.
  const candidates = ['chromium-headless-shell', 'chromium'].flatMap((name) =>
    (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
  );
  return process.env.CHROMIUM ?? candidates.find((it) => existsSync(it));
}

/** It can resolve no name, so a page reaches loopback only. */
export function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('Put chromium on the PATH, or name it in CHROMIUM.');
  return chromium.launch({
    executablePath,
    args: ['--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
}
