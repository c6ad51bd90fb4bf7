// Preloaded into other people's programs, so that none of their defaults reaches the internet.
import dns from 'node:dns';
import { syncBuiltinESMExports } from 'node:module';

const { lookup } = dns;
dns.lookup = (host, ...rest) => {
  if (host === '127.0.0.1' || host === 'localhost') return lookup(host, ...rest);
  const error = Object.assign(new Error(`${host} is not on loopback.`), { code: 'ENOTFOUND' });
  return process.nextTick(rest.at(-1), error);
};
syncBuiltinESMExports();
