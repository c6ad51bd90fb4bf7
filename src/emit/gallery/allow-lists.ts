import { allowRules } from '../../decide/allow.ts';
import { extensionIdOf, type GalleryExtension } from '../../formats/gallery.ts';
import type { Catalog } from '../../model/catalog.ts';
import { extensionKey } from '../../model/ids.ts';
import type { AllowList } from '../../model/paths.ts';
import { compareText } from '../../util/text.ts';

/** The value of VS Code's `extensions.allowed`. */
export type Allowed = Readonly<Record<string, boolean | readonly string[]>>;

export function allowListsOf(
  extensions: readonly GalleryExtension[],
  { blocked, allowed = [] }: Pick<Catalog, 'blocked' | 'allowed'>,
): Record<AllowList, Allowed> {
  // Without a platform: `1.0.0@linux-x64` matches neither a universal build nor one that came from a file.
  const versions = new Map(
    extensions.map((it) => [
      extensionIdOf(it).toLowerCase(),
      [...new Set(it.builds.map(({ version }) => version))],
    ]),
  );
  // Also where the blocked version is not in the registry, because a machine may have it all the same.
  const narrowed = new Set(
    blocked.records.flatMap(({ id, extensions: others = [] }) => [extensionKey(id), ...others]),
  );
  // The last line denies these too. They are named for those who merge the list into one of their own.
  const denied = [...blocked.publishers, ...blocked.extensionIds].filter((id) => !versions.has(id));
  const elsewhere = [...allowRules(allowed, blocked)].filter(([id]) => !versions.has(id));
  const listOf = (isExact: (id: string) => boolean): Allowed =>
    Object.fromEntries<Allowed[string]>([
      ...[...versions].map(([id, own]) => [id, isExact(id) ? own : true] as const),
      ...elsewhere,
      ...denied.sort(compareText).map((id) => [id, false] as const),
      ['*', false],
    ]);
  return {
    'allowed-extensions': listOf((id) => narrowed.has(id)),
    'allowed-versions': listOf(() => true),
  };
}
