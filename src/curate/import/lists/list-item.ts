import type { Finding, Location } from '../../../model/problem.ts';

/** An extension as a list names it. */
export interface ListItem {
  /** An id, perhaps with a version, or an address or a path. */
  readonly text: string;
  /** Where the extension with that id is downloaded from. */
  readonly url?: string;
  readonly preRelease?: boolean;
  /** The version that an editor has installed, whether or not it is pinned. */
  readonly installedVersion?: string;
  /** Set if the editor installed the extension from a file. On Open VSX its id may be someone else's. */
  readonly isSideloaded?: boolean;
  /** Set if the list forbids the extension, or with `publisher.*` all of a publisher. */
  readonly isDenied?: boolean;
  /** Set if it is a rule of an editor's allow list. */
  readonly isRule?: boolean;
  readonly at: Location;
}

export const notImported = (message: string, fix: string): Finding => ({
  code: 'not-imported',
  message,
  fix,
});

export const notCarriedOver = (message: string, fix: string): Finding => ({
  code: 'not-carried-over',
  message,
  fix,
});
