import { ENDPOINT_PROTOCOLS } from '../../model/endpoints.ts';
import type { Endpoint } from '../../model/schemas/spec.ts';

const SECURE_PROTOCOLS = new Map([
  ['http', 'https'],
  ['https', 'https'],
  ['ws', 'wss'],
  ['wss', 'wss'],
]);

export function toDevfileEndpoint(endpoint: Endpoint, name: string) {
  const { protocol: written, path, ...attributes } = endpoint.attributes ?? {};
  const protocol = ENDPOINT_PROTOCOLS.find((known) => known === written?.toLowerCase());
  const secure = attributes.secure === true;
  const secureProtocol = secure ? SECURE_PROTOCOLS.get(protocol ?? 'http') : undefined;

  if (secure) delete attributes.secure;
  if (attributes.type === 'ide') attributes.type = 'main';
  if (written && !protocol) attributes.protocol = written;

  return {
    name,
    targetPort: endpoint.targetPort,
    // A devfile endpoint is public unless it says otherwise; a meta.yaml one is private.
    exposure: endpoint.public ? 'public' : 'internal',
    protocol: secureProtocol ?? protocol,
    // Che expects `secure: false` where the protocol already says so.
    secure: secure ? secureProtocol === undefined : undefined,
    path: path ?? pathBesideAttributes(endpoint),
    attributes: Object.keys(attributes).length > 0 ? attributes : undefined,
  };
}

/** Where the meta.yaml files that Che generated from its later catalogs have it. */
function pathBesideAttributes(endpoint: object): string | undefined {
  return 'path' in endpoint && typeof endpoint.path === 'string' ? endpoint.path : undefined;
}
