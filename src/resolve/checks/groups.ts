import { isAllowed } from '../../decide/allow.ts';
import type { Decisions } from '../../decide/decide.ts';
import { rolloutTimeOf } from '../../decide/rollout.ts';
import { namesPlugin, publisherOf, selects } from '../../model/blocks.ts';
import { extensionKey } from '../../model/ids.ts';
import { rolloutPath, ROLLOUTS_FOLDER } from '../../model/lock.ts';
import { Problems, wholeFile } from '../../model/problem.ts';
import type { Registry } from '../../model/registry.ts';
import { didYouMean } from '../../util/suggest.ts';
import { quote } from '../../util/text.ts';
import { isNamedBy } from '../subset.ts';

/** Warns of each item of a group's `only` that names nothing. An error would keep a block from being published. */
export function reportUnmatchedMembers(
  registry: Registry,
  { releases }: Decisions,
  problems: Problems,
): void {
  const { groups, sourceConfigs, allow } = registry;
  for (const { name, only = [] } of groups) {
    for (const selector of only) {
      const { plugin: id, at } = selector;
      const isKnown =
        releases.some((it) => isNamedBy(selector, it)) ||
        sourceConfigs.some((it) => namesPlugin(selector, it)) ||
        isAllowed(registry, id) ||
        allow.some((it) => selects([id], it.plugin));
      if (isKnown) continue;
      const known = [...releases.map((it) => it.release), ...sourceConfigs].map((it) =>
        publisherOf(selector) ? `${it.publisher.toLowerCase()}.*` : extensionKey(it),
      );
      problems.warning(at, {
        code: 'unknown-plugin',
        message: `Nothing in the registry or under "allow" matches ${quote(id)}, so the group ${name} goes without it.`,
        fix: `${didYouMean(id, known)}Add it, or remove it here.`,
      });
    }
  }
}

/** Records that outlive their pilot would take releases back from everyone once a group is ahead again. */
export function reportStaleRollouts({ groups, rollouts }: Registry, problems: Problems): void {
  const [id] = rollouts.keys();
  if (id === undefined || rolloutTimeOf(groups) > 0) return;
  problems.warning(wholeFile(rolloutPath(id)), {
    code: 'unused-lock',
    message: `No group is ahead, so the records in ${ROLLOUTS_FOLDER}/ are going out of date.`,
    fix: 'Run "pegboard refresh --missing", which deletes them.',
  });
}
