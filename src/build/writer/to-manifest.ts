import { createHash } from 'node:crypto';
import { MANIFEST_FORMAT, withChecksum, type Manifest } from '../../formats/output-manifest.ts';
import type { Written } from './written.ts';

const ROWS_AT_ONCE = 500;

/** One line for each file, so that it reads well in a diff. */
export function toManifest(
  files: readonly Written[],
  settings: Pick<Manifest, 'baseUrl' | 'mirror'>,
): Buffer {
  const head = JSON.stringify(
    { formatVersion: MANIFEST_FORMAT, checksum: '', ...settings },
    undefined,
    2,
  );
  const start = `${head.slice(0, -2)},\n  "files": [\n`;
  // In pieces, because the rows of a large registry would all have to outlive several collections.
  const pieces: Buffer[] = [];
  for (let from = 0; from < files.length; from += ROWS_AT_ONCE) {
    const rows = files.slice(from, from + ROWS_AT_ONCE).map(toRow);
    pieces.push(Buffer.from((from > 0 ? ',\n' : '') + rows.join(',\n')));
  }
  pieces.push(Buffer.from('\n  ]\n}\n'));
  const hash = createHash('sha256').update(start);
  for (const piece of pieces) hash.update(piece);
  return Buffer.concat([Buffer.from(withChecksum(start, hash.digest('hex'))), ...pieces]);
}

function toRow([path, sha256, size]: Written): string {
  return `    {"path":${JSON.stringify(path)},"sha256":"${sha256}","size":${size}}`;
}
