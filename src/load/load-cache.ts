import type { Problems } from '../model/problem.ts';

/** Something in the registry folder that a load has read. A listing may be narrowed by a pattern. */
export type Input =
  | {
      readonly kind: 'listing';
      readonly path: string;
      readonly pattern?: RegExp;
      readonly items: readonly FolderItem[];
    }
  | { readonly kind: 'text'; readonly path: string; readonly bytes: Uint8Array }
  | { readonly kind: 'file'; readonly path: string };

export interface FolderItem {
  readonly name: string;
  isFile(): boolean;
  isDirectory(): boolean;
}

/** Lets a rebuild skip the entries that have not changed. Without one, a load parses everything. */
export interface LoadCache {
  /** Notes a file or a listing that the load has read. */
  record(input: Input): void;
  /**
   * What `read` gave the last time, with its problems, if all that it read is the same. Whatever else it
   * depends on must be in `key`. `isCacheable` tells whether a value may be kept, as JSON.
   */
  cached<Value>(
    problems: Problems,
    key: string,
    read: () => Promise<Value>,
    isCacheable: (value: Value) => boolean,
  ): Promise<Value>;
}
