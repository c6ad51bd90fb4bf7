import { Zip } from '../../archive/zip.ts';
import type { GalleryBuild } from '../../formats/gallery.ts';
import { extensionOf, mediaTypeOf } from '../../model/media-types.ts';
import { encodePath } from '../../model/urls.ts';
import type { OutputFolder } from '../output-folder.ts';
import { isUnchanged, sendStatus, sendStream } from '../reply.ts';
import { Listings } from './listings.ts';
import { sendJson, type RouteCall } from './route.ts';

/** One for the process, so that its limit on memory holds however many servers there are. */
const listings = new Listings();

/** What web extensions load beyond the kinds of file that a site has. */
const MORE_TYPES = new Map([
  ['wasm', 'application/wasm'],
  ['mjs', mediaTypeOf('.js')],
  ['cjs', mediaTypeOf('.js')],
  ['md', mediaTypeOf('.txt')],
  ['vsixmanifest', mediaTypeOf('.xml')],
]);

/**
 * A file inside a local or mirrored archive. With `listUnder`, the address of the archive's top, a
 * folder answers with the addresses of what it holds.
 */
export async function sendMember(
  call: RouteCall,
  build: GalleryBuild,
  path: string,
  listUnder?: string,
): Promise<boolean> {
  const { exchange } = call;
  const zip = await openArchive(call.out, build.path);
  if (!zip) return false;
  try {
    const member = zip.find(path);
    if (!member) {
      const children = childrenOf(zip, path);
      return (
        listUnder !== undefined &&
        children.length > 0 &&
        sendJson(
          call,
          children.map((it) => listUnder + encodePath(it)),
        )
      );
    }
    exchange.response.setHeader('ETag', `W/"${build.sha256}"`);
    // Opened by its address, a page or drawing from an archive runs nothing as this site.
    exchange.response.setHeader('Content-Security-Policy', 'sandbox');
    if (isUnchanged(exchange, `"${build.sha256}"`)) return sendStatus(exchange, 304);
    const type = MORE_TYPES.get(extensionOf(path)) ?? mediaTypeOf(path);
    return await sendStream(exchange, { type, size: member.size }, () => zip.stream(member));
  } finally {
    zip.close();
  }
}

async function openArchive(out: OutputFolder, path: string | undefined): Promise<Zip | undefined> {
  const file = path === undefined ? undefined : out.find(path);
  const real = file && (await out.realPath(file));
  if (real === undefined) return undefined;
  return Zip.open(real, listings).catch((error: unknown) => {
    // A build has removed it just now.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  });
}

function childrenOf({ members }: Zip, folder: string): string[] {
  const prefix = folder.replace(/(?<=[^/])$/, '/');
  const inside = members.filter(({ name }) => name.startsWith(prefix));
  return [
    ...new Set(inside.map(({ name }) => prefix + name.slice(prefix.length).replace(/\/.*/s, '/'))),
  ];
}
