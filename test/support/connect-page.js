import { fromHtml } from 'hast-util-from-html';

export const textOf = (node) => node.value ?? node.children?.map(textOf).join('') ?? '';
export const descendantsOf = (node) => [node, ...(node.children ?? []).flatMap(descendantsOf)];

/** A snippet of a page by its label, with `site` for the address that is filled in or was built for. */
export async function snippetAt(site, label, page = 'connect/') {
  const html = await (await fetch(site + page)).text();
  const box = descendantsOf(fromHtml(html)).find((node) => node.properties?.ariaLabel === label);
  return textOf(box)
    .trim()
    .replace(/https:\/\/(THIS-SITE|ide\.example\.com(?:\/plugin-registry|\/sub)?)\//g, site);
}
