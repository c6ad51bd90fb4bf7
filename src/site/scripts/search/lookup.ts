import { parseAddress } from '../../../model/search-query.ts';
import { find, part, siteRoot } from '../dom.ts';
import { publisherHits, rowsOf, rowWithId, versionHits } from './ids.ts';
import { loadPagefind } from './pagefind.ts';
import { fillRequestLinks } from './request.ts';

/**
 * For an address that names an extension but is no file, such as an editor's link on a static host:
 * goes to the page that answers for the extension, or says that there is none.
 */
async function lookUp(box: HTMLElement, searchField: HTMLInputElement): Promise<void> {
  const address = `/${location.href.slice(siteRoot.href.length)}`;
  // An editor that is told of a blocked publisher links to it by its name alone.
  const [, publisher] = /[?&]itemName=([-\w]+)$/.exec(address) ?? [];
  const { id = publisher && `${publisher.toLowerCase()}.*`, version } = parseAddress(address) ?? {};
  if (id === undefined) return;
  const asked = version === undefined ? id : `${id}@${version}`;
  searchField.value ||= asked;
  fillRequestLinks(box, asked);
  if (box.dataset.lookup === 'empty') return;

  const pagefind = await loadPagefind(siteRoot);
  const [exact] = version ? await rowsOf(await versionHits(pagefind, id, version)) : [];
  const row =
    exact ??
    (await rowWithId(pagefind, id)) ??
    (await rowsOf(await publisherHits(pagefind, id)))[0];
  const page = row && new URL(row.page, siteRoot);
  // The page of another version must not pass for the one that was asked for.
  const isOtherVersion = version !== undefined && !exact && !row?.state;
  if (!page) part(box, 'lookup-answer').textContent = `${id} is not in this registry.`;
  else if (isOtherVersion) {
    part(box, 'lookup-answer').textContent = `This registry has no version ${version} of ${id}.`;
    Object.assign(part(box, 'lookup-link'), { href: page, hidden: false });
  } else if (page.pathname !== location.pathname) location.replace(page);
}

// If the index does not load, the page's own text and search form still stand.
lookUp(part(document, 'lookup'), find(document, '#search', HTMLInputElement)).catch(
  () => undefined,
);
