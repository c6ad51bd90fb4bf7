import { isAllowed } from '../../decide/allow.ts';
import { extensionsOf, galleryArchivesOf } from '../../model/archives.ts';
import { anyCovers, covers, patternText } from '../../model/blocks.ts';
import type { Plugin } from '../../model/catalog.ts';
import { extensionKey, splitExtensionId } from '../../model/ids.ts';
import { Problems } from '../../model/problem.ts';
import type { Block, Registry } from '../../model/registry.ts';
import { groupBy } from '../../util/collections.ts';
import { firstFew, quote } from '../../util/text.ts';

/** Warns of each item of `allow` that does not give editors what it seems to. `blocks` has those of advisories too. */
export function reportAllowed(
  registry: Registry,
  blocks: readonly Block[],
  plugins: readonly Plugin[],
  problems: Problems,
): void {
  if (registry.allow.length === 0) return;
  const hosted = new Set(
    plugins
      .flatMap((it) => it.releases)
      .flatMap((it) =>
        extensionsOf({ archives: galleryArchivesOf(it).filter((archive) => !archive.isHeldBack) }),
      )
      .map(({ id }) => id.toLowerCase()),
  );
  for (const { plugin: id, at } of registry.allow) {
    const block = registry.blocks.find((it) => covers(it, splitExtensionId(id)));
    if (block || hosted.has(id))
      problems.warning(at, {
        code: 'unused-allow',
        message: `${quote(id)} has no effect, because ${block ? `line ${block.at.line} blocks it` : 'the registry hosts it, and so decides which versions editors may have'}.`,
        fix: `Remove it here, or ${block ? 'lift the block' : `run "pegboard remove ${id}"`}.`,
      });
  }
  const withReleases = new Set(registry.entries.map((it) => extensionKey(it.release)));
  const onSomeVersions = blocks.filter(
    (it) =>
      it.version !== undefined && !anyCovers(blocks, splitExtensionId(extensionKey(it.plugin))),
  );
  for (const [id, same] of groupBy(onSomeVersions, (it) => extensionKey(it.plugin))) {
    if (withReleases.has(id) || hosted.has(id) || !isAllowed(registry, id)) continue;
    problems.warning(same[0].at, {
      code: 'denied-whole',
      message: `Only ${firstFew(same.map(patternText), 3)} is blocked, but the allow lists deny every version of ${id}. An editor's list cannot leave out some versions of what is hosted elsewhere.`,
      fix: `To let editors have its other versions, host it with "pegboard add ${id}". If none should, block ${id} with no version.`,
    });
  }
}
