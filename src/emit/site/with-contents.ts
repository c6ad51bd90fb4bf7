import { describeReleases } from '../../protocols/changes.ts';
import type { Page } from '../../site/page.ts';
import { contributionsOf } from '../../store/contributions.ts';
import { documentsOf } from './documents.ts';

/** A plug-in's page with what has to be read from its archives' files. */
export async function withContents(page: Page): Promise<Page> {
  if (page.view !== 'plugin') return page;
  const described = describeReleases(page.releases ?? [], contributionsOf);
  return {
    ...page,
    documents: await documentsOf(page),
    contributions: contributionsOf(page.release),
    versions: page.versions?.map((row, index) => ({ ...row, changes: described[index]?.changes })),
  };
}
