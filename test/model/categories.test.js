import { expect, test } from 'vitest';
import { categoriesOf } from '../../src/model/categories.ts';
import { facetPage, toFacetValue } from '../../src/model/facets.ts';

test.each([
  ['Other', ['data science', 'Other', 'Made up'], ['Data Science']],
  ['Language', ['Programming Languages', 'Testing'], ['Programming Languages', 'Testing']],
  ['Other', ['Made up'], ['Other']],
  ['Theme', ['Keymaps'], ['Themes']],
  ['In-house', ['Keymaps'], ['In-house']],
])('an entry under %s whose manifest has %j is under %j', (category, categories, shown) => {
  const archives = [{ facts: { extension: { id: 'a.b', categories } } }];
  expect(categoriesOf({ publisher: 'a', name: 'b', category, archives })).toEqual(shown);
});

test.each([
  ['category', 'Language', 'category/language/'],
  ['category', 'scm providers', 'category/scm-providers/'],
  ['publisher', 'RedHat', 'publisher/redhat/'],
])('the %s %s is at %s', (facet, text, page) => {
  expect(facetPage(facet, toFacetValue(facet, text))).toBe(page);
});
