// The least that any generator must do, on one thread: parse the YAML, write the bytes, feed Pagefind.
import { mkdirSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { load } from 'js-yaml';
import * as pagefind from 'pagefind';

const [job, out] = process.argv.slice(2);
const { yamlFiles, outputs, records } = JSON.parse(readFileSync(join(job, 'job.json'), 'utf8'));

for (const path of yamlFiles) load(readFileSync(path, 'utf8'));

const bytes = openSync(join(job, 'bytes'));
const buffer = Buffer.allocUnsafe(outputs.reduce((most, [, size]) => Math.max(most, size), 0));
let folder;
for (const [path, size] of outputs) {
  if (folder !== dirname(path)) mkdirSync(join(out, (folder = dirname(path))), { recursive: true });
  readSync(bytes, buffer, 0, size);
  writeFileSync(join(out, path), buffer.subarray(0, size));
}

const { index } = await pagefind.createIndex({ forceLanguage: records[0]?.language });
await Promise.all(records.map((record) => index.addCustomRecord(record)));
await index.getFiles();
await pagefind.close();
