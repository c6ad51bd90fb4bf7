// Which approvals count for an archive.
import type { Traits } from '../inspect/compare.ts';
import { extensionsOf } from '../model/archives.ts';
import { extensionKey, pluginKey } from '../model/ids.ts';
import type { Registry } from '../model/registry.ts';
import type { Approval } from '../model/schemas/reviews.ts';
import { groupBy } from '../util/collections.ts';

export type ApprovalFinder = (
  build: Pick<Traits, 'id' | 'sha256'>,
) => readonly { readonly key: string; readonly approval: Approval }[];

/**
 * An approval counts for its hashes, but only for the extensions of the plug-in whose file it is in. Those are the
 * one of that name, those that the plug-in ships, and those that it shipped when it was approved.
 */
export function approvalFinder({ approvals, entries }: Registry): ApprovalFinder {
  const byPlugin = groupBy(approvals.size > 0 ? entries : [], (it) => pluginKey(it.release));
  const all = [...approvals].flatMap(([key, own]) => {
    const shipped = (byPlugin.get(key) ?? []).flatMap((it) =>
      extensionsOf(it.release).map(({ id }) => id.toLowerCase()),
    );
    const ids = [...new Set([extensionKey(key), ...shipped])];
    return own.flatMap((approval) =>
      (approval.sha256 ?? []).map((sha256) => ({
        key,
        approval,
        sha256,
        ids: [...ids, ...(approval.extensions ?? []).map(extensionKey)],
      })),
    );
  });
  const byHash = groupBy(all, (it) => it.sha256);
  return ({ id, sha256 }) => byHash.get(sha256)?.filter((it) => it.ids.includes(id)) ?? [];
}
