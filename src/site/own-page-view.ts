/** A page that the curator wrote in Markdown. */
export interface OwnPageView {
  readonly view: 'own-page';
  readonly title: string;
  /** It has been through the sanitiser. */
  readonly safeHtml: string;
}
