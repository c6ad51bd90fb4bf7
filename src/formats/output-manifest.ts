import * as z from 'zod';
import { splitAtGroup } from '../model/paths.ts';
import { UsageError } from '../model/problem.ts';
import { basePathOf } from '../model/urls.ts';
import { groupBy } from '../util/collections.ts';

export const MANIFEST_FORMAT = 1;

/** The list, kept in an output folder, of the files that Pegboard wrote there. */
export const manifestSchema = z.object({
  formatVersion: z.int(),
  /** The SHA-256 of this file with an empty text here, so that damage to it shows too. */
  checksum: z.string().optional(),
  baseUrl: z.string().optional(),
  /** In a group's own manifest: its folder in the main output, such as `groups/pilot/`. */
  groupFolder: z.string().optional(),
  mirror: z.boolean().optional(),
  revision: z.string().optional(),
  files: z.array(z.object({ path: z.string(), sha256: z.string(), size: z.int() })),
});

export type Manifest = z.output<typeof manifestSchema>;

export type ManifestContent = Pick<
  Manifest,
  'baseUrl' | 'groupFolder' | 'mirror' | 'revision' | 'files'
>;

/** The path that the output's absolute links start with. */
export function builtPathOf({ baseUrl, groupFolder = '' }: Partial<ManifestContent>): string {
  return baseUrl === undefined ? `/${groupFolder}` : basePathOf(baseUrl);
}

/** What a manifest says of each group, by the group's folder, and as that group's own manifest has it. */
export function groupManifestsOf({
  baseUrl,
  mirror,
  revision,
  files,
}: ManifestContent): Map<string, ManifestContent> {
  const byFolder = groupBy(files, ({ path }) => splitAtGroup(path)[0]);
  byFolder.delete('');
  return new Map(
    [...byFolder].map(([folder, own]) => [
      folder,
      {
        baseUrl: baseUrl && baseUrl + folder,
        groupFolder: folder,
        mirror,
        revision,
        files: own.map((it) => ({ ...it, path: it.path.slice(folder.length) })),
      },
    ]),
  );
}

/** Nothing for a damaged manifest. */
export function parseManifest(text: string): Manifest | undefined {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  const { formatVersion = 0 } =
    manifestSchema.pick({ formatVersion: true }).safeParse(value).data ?? {};
  if (formatVersion > MANIFEST_FORMAT) {
    throw new UsageError('A newer Pegboard wrote this output. Upgrade, or use another folder.');
  }
  return manifestSchema.safeParse(value).data;
}

/** A manifest's text with another value for its `checksum`. */
function withChecksum(text: string, checksum: string): string {
  return text.replace(/"checksum": "\w*"/, `"checksum": "${checksum}"`);
}

/** Whether the text still has the checksum that it states. `hash` gives a SHA-256. */
export function hasItsChecksum(text: string, hash: (text: string) => { sha256: string }): boolean {
  return withChecksum(text, hash(withChecksum(text, '')).sha256) === text;
}

/** One line for each file, so that it reads well in a diff. `hash` gives a SHA-256. */
export function toManifestText(
  { files, ...settings }: ManifestContent,
  hash: (text: string) => { sha256: string },
): string {
  const head = JSON.stringify(
    { formatVersion: MANIFEST_FORMAT, checksum: '', ...settings },
    undefined,
    2,
  );
  const rows = files.map((file) => `    ${JSON.stringify(file)}`).join(',\n');
  const text = `${head.slice(0, -2)},\n  "files": [\n${rows}\n  ]\n}\n`;
  return withChecksum(text, hash(text).sha256);
}
