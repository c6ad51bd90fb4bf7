import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { MANIFEST_FORMAT, withChecksum, type Manifest } from '../../model/manifest.ts';
import { isPlainPath, paths } from '../../model/paths.ts';
import { UsageError } from '../../model/problem.ts';
import { compareText } from '../../model/text.ts';
import { STAGES, type OutputFile } from '../output-file.ts';
import { toJson } from '../../protocols/serialize.ts';
import { compareWithDisk, fingerprint } from './fingerprint.ts';
import { JOURNAL_PREFIX, readOwnership, removeStale } from './ownership.ts';
import { Staging } from './staging.ts';

export interface WriteSummary {
  readonly written: number;
  readonly unchanged: number;
  readonly removed: number;
}

/**
 * Makes `out` hold these files. All are written out of sight first, so a failure or a full disk
 * changes nothing. Then they go live by stage, and what is no longer needed is deleted last.
 */
export async function writeOutput(
  out: string,
  files: readonly OutputFile[],
  { baseUrl, mirror }: Pick<Manifest, 'baseUrl' | 'mirror'> = {},
): Promise<WriteSummary> {
  assertUsablePaths(files);
  mkdirSync(out, { recursive: true });
  const ownership = readOwnership(out);
  const staging = new Staging(out);
  try {
    const manifest: Manifest = {
      formatVersion: MANIFEST_FORMAT,
      checksum: '',
      baseUrl,
      mirror,
      files: [],
    };
    const publishSteps: (() => void)[] = [];
    for (const file of STAGES.flatMap((stage) => files.filter((it) => it.stage === stage))) {
      const content = await file.render();
      const print = await fingerprint(content);
      manifest.files.push({ path: file.path, ...print });

      const onDisk = await compareWithDisk(join(out, file.path), print);
      if (onDisk === 'different' && !ownership.files.has(file.path) && !ownership.isListLost) {
        throw new UsageError(
          `"${join(out, file.path)}" was not written by Pegboard, and the build would replace it. Move it away, or choose another --out.`,
        );
      }
      if (onDisk !== 'same') publishSteps.push(await staging.prepare(file.path, content));
    }

    manifest.files.sort((a, b) => compareText(a.path, b.path));
    const unsealed = toJson(manifest);
    const manifestText = withChecksum(unsealed, (await fingerprint(unsealed)).sha256);
    const print = await fingerprint(manifestText);
    const isNew = (await compareWithDisk(join(out, paths.manifest), print)) !== 'same';
    const journal = JOURNAL_PREFIX + print.sha256.slice(0, 16);
    const publishManifest = isNew ? await staging.prepare(paths.manifest, manifestText) : undefined;
    if (isNew) (await staging.prepare(journal, manifestText))();

    for (const publish of publishSteps) publish();
    const current = files.map((file) => file.path);
    const removed = removeStale(out, ownership.files, current);
    publishManifest?.();
    for (const name of [journal, ...ownership.journals]) rmSync(join(out, name), { force: true });
    return { written: publishSteps.length, unchanged: files.length - publishSteps.length, removed };
  } finally {
    staging.discard();
  }
}

function assertUsablePaths(files: readonly OutputFile[]): void {
  const seen = new Set<string>([paths.manifest]);
  for (const { path } of files) {
    if (!isPlainPath(path)) throw new Error(`"${path}" is not a path inside the output.`);
    if (seen.has(path)) throw new Error(`Two files would be written to "${path}".`);
    seen.add(path);
  }
}
