import type { IncomingMessage, ServerResponse } from 'node:http';
import type { GalleryBuild, GalleryExtension } from '../formats/gallery.ts';

export interface ServedDownload {
  readonly extension: GalleryExtension;
  readonly build: GalleryBuild;
}

/** One request and its reply, with what the routes note for the log and the metrics. */
export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  /** The address at the other end, which a closed socket no longer tells. */
  readonly peer: string;
  /** As it was sent, still encoded. */
  readonly pathname: string;
  /** Empty, or with its question mark. */
  readonly query: string;
  route: string;
  download?: ServedDownload;
  /** For a search by text, how many extensions match. */
  found?: number;
}

export function toExchange(request: IncomingMessage, response: ServerResponse): Exchange {
  // A client that takes this server for a proxy sends the whole address.
  const [, pathname = '', query = ''] =
    /^(?:https?:\/\/[^/?#]*)?([^?#]*)([^#]*)/i.exec(request.url ?? '') ?? [];
  const peer = request.socket.remoteAddress ?? '-';
  return { request, response, peer, pathname: pathname || '/', query, route: 'none' };
}

export function isRead({ request: { method } }: Exchange): boolean {
  return method === 'GET' || method === 'HEAD';
}
