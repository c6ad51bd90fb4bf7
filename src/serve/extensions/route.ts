import type { Request, RequestHandler, Response } from 'express';
import type { GalleryExtension } from '../../formats/gallery.ts';
import { FORWARDING_HEADERS, type Addresses, type AddressOf } from '../address.ts';
import type { Extensions } from './extensions.ts';
import type { LiveIndex } from './live-index.ts';

/** What the routes for editors share. */
export interface Service {
  readonly out: string;
  readonly index: LiveIndex;
  readonly addressOf: AddressOf;
}

/** One request, with what is needed to answer it. */
export interface Call {
  readonly request: Request;
  readonly response: Response;
  readonly out: string;
  readonly extensions: Extensions;
  readonly addresses: () => Addresses;
  /** A part of the route, or else of the query. Empty counts as absent. */
  readonly parameter: (name: string) => string | undefined;
}

/** Whether it has answered. If not, the request goes on to the static files and the 404. */
export type Answer<Input = Call> = (input: Input) => boolean | Promise<boolean>;

export function route({ out, index, addressOf }: Service, answer: Answer): RequestHandler {
  return async (request, response, next) => {
    const addresses = () => {
      response.vary(FORWARDING_HEADERS.join());
      return addressOf(request);
    };
    const parameter = (name: string) => {
      const value = [request.params[name] ?? [request.query[name]].flat()[0]]
        .flat()
        .filter((it) => typeof it === 'string')
        .join('/');
      return value === '' ? undefined : value;
    };
    response.setHeader('Cache-Control', 'no-cache');

    // A build deletes a file only after it has replaced the index, which then knows the new one.
    let tried: Extensions | undefined;
    for (
      let extensions = await index.current();
      extensions !== tried;
      extensions = await index.current()
    ) {
      if (await answer({ request, response, out, extensions, addresses, parameter })) return;
      tried = extensions;
    }
    next();
  };
}

type ExtensionAnswer = Answer<Call & { readonly extension: GalleryExtension }>;

/** For routes with `:publisher` and `:name` that list builds. */
export function forExtension(answer: ExtensionAnswer): Answer {
  return (call) => {
    const extension = call.extensions.find(idIn(call));
    return extension !== undefined && answer({ ...call, extension });
  };
}

/** For routes that hand out one build, which `findBuild` gives by its exact version even if it is held back. */
export function forBuild(answer: ExtensionAnswer): Answer {
  return (call) => {
    const extension = call.extensions.findWithHeldBack(idIn(call));
    return extension !== undefined && answer({ ...call, extension });
  };
}

function idIn({ parameter }: Call): string {
  return `${parameter('publisher') ?? ''}.${parameter('name') ?? ''}`;
}

export function sendJson({ response }: Call, value: unknown): true {
  response.json(value);
  return true;
}
