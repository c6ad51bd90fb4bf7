import { createWriteStream, mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import yazl from 'yazl';
import { COMMAND, measure, median } from './measure.ts';

const MINIFIED = 'node_modules/prettier/plugins';

/** A whole `review` of an archive of real scripts, readable and minified, against tokenizing those alone. */
export async function measureReading(folder: string, runs: number) {
  const scripts = [
    'node_modules/typescript/lib/typescript.js',
    ...readdirSync(MINIFIED)
      .filter((it) => it.endsWith('.js'))
      .map((it) => join(MINIFIED, it)),
  ];
  const zip = new yazl.ZipFile();
  zip.addBuffer(
    Buffer.from(
      '{"publisher":"acme","name":"big","version":"1.0.0","engines":{"vscode":"^1.80.0"}}',
    ),
    'extension/package.json',
  );
  for (const path of scripts) zip.addFile(path, `extension/${path}`);
  zip.end();
  mkdirSync(folder, { recursive: true });
  const archive = join(folder, 'scripts.vsix');
  await pipeline(zip.outputStream, createWriteStream(archive));

  const [floor, own]: [number[], number[]] = [[], []];
  for (let run = 0; run < runs; run++) {
    floor.push((await measure(['scripts/bench/tokenize.js', ...scripts])).seconds);
    own.push((await measure([COMMAND, 'review', archive])).seconds);
  }
  const bytes = scripts.reduce((sum, path) => sum + statSync(path).size, 0);
  return { megabytes: bytes / 1e6, floor: median(floor, Number), own: median(own, Number) };
}
