import { readFileSync } from 'node:fs';
import { visibleItems } from '../../load/folder.ts';
import type { Input, FolderItem } from '../../load/load-cache.ts';
import { digestOfFile, hashBytes } from '../../util/hash.ts';

/** An input as JSON can hold it. A listing's pattern is the source of one that ignores case. */
export type InputDigest = [kind: Input['kind'], path: string, digest: string, pattern?: string];

export function digestOf(root: string, input: Input): InputDigest {
  const { kind, path } = input;
  if (kind === 'text') return [kind, path, hashBytes(input.bytes).sha256];
  if (kind === 'file') return [kind, path, digestOfFile(`${root}/${path}`)];
  const digest = digestOfListing(input.items);
  return input.pattern ? [kind, path, digest, input.pattern.source] : [kind, path, digest];
}

/** Whether every input is as it was. Loading would then give the same result again. */
export function areCurrent(root: string, inputs: readonly InputDigest[]): boolean {
  try {
    return inputs.every(([kind, path, digest, pattern]) => {
      const absolute = `${root}/${path}`;
      if (kind === 'text') return digest === hashBytes(readFileSync(absolute)).sha256;
      if (kind === 'file') return digest === digestOfFile(absolute);
      return (
        digest ===
        digestOfListing(visibleItems(absolute, pattern ? new RegExp(pattern, 'i') : undefined))
      );
    });
  } catch {
    return false;
  }
}

function digestOfListing(items: readonly FolderItem[]): string {
  const kindOf = (item: FolderItem) => (item.isDirectory() ? 'd' : item.isFile() ? 'f' : '?');
  return items
    .map((item) => kindOf(item) + item.name)
    .sort()
    .join('/');
}
