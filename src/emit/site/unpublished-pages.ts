import { facetPage } from '../../model/facets.ts';
import { extensionKey, releaseId } from '../../model/ids.ts';
import type { ReleaseReview } from '../../model/review.ts';
import type { PluginSummary } from '../../model/summary.ts';
import { ANY_NAME, type Unpublished } from '../../model/unpublished.ts';
import type { PageDraft } from '../../site/page.ts';
import { distinctBy } from '../../util/collections.ts';
import { waitingReviewOf } from './review.ts';

/** `listed` is what the lists show. */
export function unpublishedPages(
  items: readonly Unpublished[],
  listed: readonly PluginSummary[],
  reviews: readonly ReleaseReview[] = [],
): PageDraft[] {
  const byRelease = new Map(reviews.map((it) => [`${it.id}/${it.version}`.toLowerCase(), it]));
  const offered = new Map(
    listed
      .filter(({ deprecated }) => !deprecated)
      .flatMap((it) =>
        [it.extensionId ?? it.id, it.id].map((id) => [extensionKey(id), it] as const),
      ),
  );
  const publishers = new Set(listed.map(({ publisher }) => publisher.toLowerCase()));
  return items.flatMap((item) => {
    const mentioned = item.blocks
      .flatMap(({ reason = '' }) => reason.match(/\w[-\w]*[./][-.\w]*\w/g) ?? [])
      .map(extensionKey)
      .filter((id) => id !== extensionKey(item))
      .flatMap((id) => offered.get(id) ?? []);
    const alternatives = distinctBy(mentioned, ({ id }) => id);
    const [review] = [item, ...item.versions].flatMap(({ version = '', state }) =>
      state === 'waiting' && item.state === 'waiting'
        ? (byRelease.get(releaseId({ ...item, version }).toLowerCase()) ?? [])
        : [],
    );
    const shown = review && waitingReviewOf(review);
    // A bookmark of the publisher's list leads to its block too.
    const hasLostList = item.name === ANY_NAME && !publishers.has(item.publisher.toLowerCase());
    return [item.page, ...(hasLostList ? [facetPage('publisher', item.publisher)] : [])].map(
      (path): PageDraft => ({ view: 'unpublished', path, item, alternatives, review: shown }),
    );
  });
}
