export interface ConnectView {
  readonly view: 'connect';
  /** The id of an extension that editors can install. */
  readonly example?: string;
}
