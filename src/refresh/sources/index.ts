import type { Origin } from '../../model/registry.ts';
import { GitHub } from './github/index.ts';
import { Oci } from './oci/index.ts';
import { OpenVsx } from './openvsx/index.ts';
import type { Demand, Offers, Source, SourceContext } from './source.ts';
import { PlainUrl } from './url/index.ts';

export function createSources(context: SourceContext) {
  return {
    openvsx: new OpenVsx(context),
    github: new GitHub(context),
    url: new PlainUrl(),
    oci: new Oci(context),
  } satisfies Record<Origin['kind'] | 'oci', unknown>;
}

export type Sources = ReturnType<typeof createSources>;

export function offersOf(sources: Sources, origin: Origin, demand: Demand): Offers {
  return (sources[origin.kind] as Source<Origin>).lookUp(origin, demand);
}

/** As a lock records it: `openvsx:redhat.java`. */
export function labelOf(origin: Origin): string {
  if (origin.kind === 'url') return `url:${origin.url}`;
  return origin.kind === 'github'
    ? `github:${origin.repository}`
    : `openvsx:${origin.id.toLowerCase()}`;
}
