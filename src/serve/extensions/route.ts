import type { GalleryExtension } from '../../formats/gallery.ts';
import { FORWARDING_HEADERS, type Addresses, type AddressOf } from '../address.ts';
import { vary } from '../encodings.ts';
import type { Exchange } from '../exchange.ts';
import type { OutputFolder } from '../output-folder.ts';
import { sendJson as sendValue } from '../reply.ts';
import type { Handler, Match } from '../router.ts';
import type { Extensions } from './extensions.ts';
import type { LiveIndex } from './live-index.ts';

/** What the routes share. */
export interface Service {
  readonly out: OutputFolder;
  readonly index: LiveIndex;
  readonly addressOf: AddressOf;
}

/** One request of an editor, with what is needed to answer it. */
export interface RouteCall {
  readonly exchange: Exchange;
  readonly params: Match['params'];
  readonly out: OutputFolder;
  readonly extensions: Extensions;
  readonly addresses: () => Addresses;
  /** A part of the route, or else of the query. Empty counts as absent. */
  readonly parameter: (name: string) => string | undefined;
}

/** Whether it has answered. If not, the request goes on to the static files and the 404. */
export type Responder<Input = RouteCall> = (input: Input) => boolean | Promise<boolean>;

const FORWARDING = FORWARDING_HEADERS.join(', ');

export function fromIndex({ out, index, addressOf }: Service, answer: Responder): Handler {
  return async (exchange, { params, mount }) => {
    const { request, response } = exchange;
    const query = new URLSearchParams(exchange.query);
    const addresses = () => {
      vary(response, FORWARDING);
      return addressOf({ headers: request.headers, mount });
    };
    const parameter = (name: string) => {
      const value = params[name] ?? query.get(name) ?? '';
      const text = typeof value === 'string' ? value : value.join('/');
      return text === '' ? undefined : text;
    };
    response.setHeader('Cache-Control', 'no-cache');

    // A build deletes a file only after it has replaced the index, which then knows the new one.
    let tried: Extensions | undefined;
    for (
      let extensions = await index.current();
      extensions !== tried;
      extensions = await index.current()
    ) {
      if (await answer({ exchange, params, out, extensions, addresses, parameter })) return true;
      tried = extensions;
    }
    return false;
  };
}

type ExtensionAnswer = Responder<RouteCall & { readonly extension: GalleryExtension }>;

/** For routes with `:publisher` and `:name` that list builds. */
export function forExtension(answer: ExtensionAnswer): Responder {
  return (call) => {
    const extension = call.extensions.find(idIn(call));
    return extension !== undefined && answer({ ...call, extension });
  };
}

/** For routes that hand out one build, which `findBuild` gives by its exact version even if it is held back. */
export function forBuild(answer: ExtensionAnswer): Responder {
  return (call) => {
    const extension = call.extensions.findWithHeldBack(idIn(call));
    return extension !== undefined && answer({ ...call, extension });
  };
}

function idIn({ parameter }: RouteCall): string {
  return `${parameter('publisher') ?? ''}.${parameter('name') ?? ''}`;
}

export function sendJson({ exchange }: RouteCall, value: unknown): true {
  return sendValue(exchange, value);
}
