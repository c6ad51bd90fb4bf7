// What can be told of an archive that no refresh has read.
import { BY_ID } from './ids.ts';
import { isExtension, type Release } from './release.ts';

export function hasUnreadArchive({ type, archives }: Release): boolean {
  return isExtension(type) && archives.some(({ facts }) => !facts);
}

/** The id in an address such as `vscode:extension/acme.tool`. No other address tells one, and nor does an entry's id. */
export function extensionNamedBy(url: string): string | undefined {
  return url.startsWith(BY_ID) ? url.slice(BY_ID.length) : undefined;
}
