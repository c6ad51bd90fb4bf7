// What a bundle undoes of the blocks in the folder that it replaces.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import type { Staged } from '../build/writer/stager.ts';
import type { Staging } from '../build/writer/staging.ts';
import { publishedBlockOf } from '../model/blocks.ts';
import { extensionKey } from '../model/ids.ts';
import { isCatalogPlugin, paths } from '../model/paths.ts';
import type { Finding } from '../model/problem.ts';
import { blockedSchema, type BlockJson } from '../model/schemas/api.ts';
import { groupBy } from '../util/collections.ts';
import { ignoringErrors } from '../util/ignoring-errors.ts';
import { quoteAddress } from '../util/text.ts';

const extensionSchema = z.object({ id: z.string(), version: z.string() });
const pluginSchema = z.object({
  id: z.string(),
  versions: z.array(
    z.object({
      version: z.string(),
      archives: z.array(z.object({ extension: extensionSchema.optional() })),
    }),
  ),
});

const FIX =
  'Unless the block was lifted on purpose, unbundle the newest whole bundle, or make a new one that has the block.';

function read<Schema extends z.ZodType>(file: string, schema: Schema) {
  return ignoringErrors(() => schema.parse(JSON.parse(readFileSync(file, 'utf8'))));
}

/** Call it before the staged files move, while the folder still has its own blocks. */
export function liftedBlocks(staged: readonly Staged[], { out, staging }: Staging): Finding[] {
  const { blocked = [] } = read(join(out, paths.blocked), blockedSchema) ?? {};
  if (blocked.length === 0) return [];
  const changed = (isWanted: (path: string) => boolean) =>
    staged.flatMap(({ file: [path], waitsAt }) =>
      waitsAt !== undefined && isWanted(path) ? join(staging, waitsAt) : [],
    );
  const [listFile] = changed((path) => path === paths.blocked);
  const next = listFile === undefined ? blocked : (read(listFile, blockedSchema)?.blocked ?? []);

  // A release that comes back changes its plug-in's record.
  const returning = changed(isCatalogPlugin).flatMap((file) => {
    const { id = '', versions = [] } = read(file, pluginSchema) ?? {};
    return versions.flatMap(({ version, archives }) => {
      const names = [
        { id: extensionKey(id), version },
        ...archives.flatMap((it) => it.extension ?? []),
      ];
      const [found] = names.flatMap((name) => {
        const blockIn = (list: readonly BlockJson[]) =>
          publishedBlockOf(list, name.id.toLowerCase(), name.version);
        // A block also names the extensions that its plug-in ships, which another may rightly publish.
        const block = blockIn(next) ? undefined : blockIn(blocked);
        return block ? { block, release: `${name.id}@${name.version}` } : [];
      });
      return found ?? [];
    });
  });
  const back = groupBy(returning, (it) => it.block);
  const isWhole = (it: BlockJson) => (it.version ?? it.range) === undefined;
  const isDropped = (it: BlockJson) => isWhole(it) && !publishedBlockOf(next, extensionKey(it.id));

  return blocked.flatMap((block): Finding[] => {
    const releases = [...new Set(back.get(block)?.map((it) => quoteAddress(it.release)))];
    if (releases.length === 0 && !isDropped(block)) return [];
    const effect =
      releases.length > 0
        ? `brings back ${releases.join(', ')}`
        : `no longer tells editors of ${quoteAddress(extensionKey(block.id))}`;
    const reason = block.reason ? `: ${quoteAddress(block.reason)}` : '.';
    const message = `This bundle ${effect}, which was blocked${reason}`;
    return [{ code: 'lifted-block', message, fix: FIX }];
  });
}
