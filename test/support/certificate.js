import { expect } from 'vitest';
import { run } from './command.js';
import { folderWith, readText } from './files.js';

/** A self-signed `{ key, cert }` for 127.0.0.1. */
export async function makeCertificate() {
  const cwd = folderWith();
  const request =
    'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  const { code, stderr } = await run('openssl', request.split(' '), { cwd });
  expect(code, stderr).toBe(0);
  return { key: readText(cwd, 'key'), cert: readText(cwd, 'cert') };
}
