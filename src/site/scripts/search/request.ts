import { requestLink } from '../../request-link.ts';

export function fillRequestLinks(parent: ParentNode, query: string): void {
  for (const link of parent.querySelectorAll<HTMLAnchorElement>('a[data-request]'))
    link.href = requestLink(link.dataset.request ?? '', query);
}
