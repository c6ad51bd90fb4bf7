import { parseDate } from '../../util/dates.ts';
import { CATEGORIES, type Release } from '../../model/release.ts';
import type { Description } from '../../model/schemas/entry.ts';
import { didYouMean } from '../../util/suggest.ts';
import { quote, slug } from '../../util/text.ts';
import { isWebUrl } from '../../model/urls.ts';
import type { Draft } from '../formats/draft.ts';
import type { Place } from '../yaml/place.ts';

type About = Pick<
  Release,
  | 'displayName'
  | 'title'
  | 'description'
  | 'category'
  | 'repository'
  | 'firstPublicationDate'
  | 'latestUpdateDate'
  | 'deprecation'
>;

/** The fields that describe a release to people. No client fails on these, so none is an error. */
export function checkAbout({ about, place, ...draft }: Draft): About {
  const displayName = draft.displayName ?? about.title ?? draft.name;
  const description = about.description ?? about.title ?? '';
  if (!draft.displayName) warnMissing(place.at('displayName'), displayName);
  if (!about.description) warnMissing(place.at('description'), description);

  checkRepository(about.repository, place.at('repository'));
  return {
    displayName,
    title: about.title ?? displayName,
    description,
    category: checkCategory(about.category, place.at('category')),
    repository: about.repository,
    firstPublicationDate: checkDate(about.firstPublicationDate, place.at('firstPublicationDate')),
    latestUpdateDate: checkDate(about.latestUpdateDate, place.at('latestUpdateDate')),
    deprecation: deprecationOf(about),
  };
}

export function deprecationOf({
  deprecate,
}: Pick<Description, 'deprecate'>): Release['deprecation'] {
  return (
    deprecate && {
      migrateTo: deprecate.migrateTo,
      automigrate: deprecate.automigrate ?? deprecate.autoMigrate,
    }
  );
}

export function checkRepository(written: string | undefined, place: Place): void {
  if (!written || isWebUrl(written)) return;
  place.warning({
    code: 'invalid-url',
    message: `${quote(written)} is not a web address, so the site shows it as plain text.`,
    fix: 'Write an address that starts with https://.',
  });
}

function warnMissing(place: Place, standIn: string): void {
  place.warning({
    code: 'missing-field',
    message: `${quote(place.key)} is missing, so people will see ${standIn ? quote(standIn) : 'none'}.`,
    fix: 'Add it.',
  });
}

export function checkCategory(written: string | undefined, place: Place): string {
  if (!written) return 'Other';
  const known = CATEGORIES.find((category) => slug(category) === slug(written));
  if (known) return known;
  place.warning({
    code: 'unknown-category',
    message: `${quote(written)} is not one of Che's categories, so it becomes one of its own.`,
    fix: `${didYouMean(written, CATEGORIES)}Che's are: ${CATEGORIES.join(', ')}.`,
  });
  return written;
}

function checkDate(written: string | undefined, place: Place): string | undefined {
  const date = written ? parseDate(written) : undefined;
  if (written && !date) {
    place.warning({
      code: 'invalid-date',
      message: `${quote(written)} is not a date with one clear meaning, so it is left out.`,
      fix: 'Write it as YYYY-MM-DD.',
    });
  }
  return date;
}
