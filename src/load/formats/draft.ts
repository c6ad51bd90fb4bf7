import type { ReleaseName } from '../../model/ids.ts';
import type { PluginType } from '../../model/release.ts';
import type { Devfile } from '../../model/schemas/devfile.ts';
import type { Description } from '../../model/schemas/entry.ts';
import type { Spec } from '../../model/schemas/spec.ts';
import type { Place } from '../yaml/place.ts';

/** What each input format is turned into: v2's fields, not yet checked. */
export interface Draft extends ReleaseName {
  /** The id as one word, for formats that name their folder by it. */
  readonly flatId?: string;
  readonly type: PluginType;
  readonly displayName?: string;
  readonly about: Description;
  readonly spec: Spec;
  readonly editors: readonly string[];
  /** URL of che-plugin.yaml, whether or not refresh has locked that file. */
  readonly definitionUrl?: string;
  /** URL of che-plugin.yaml. Set only until refresh has locked that file. */
  readonly remoteDefinition?: string;
  readonly devfile?: Devfile;
  readonly unknownKeys: Readonly<Record<string, unknown>>;
  /** Leads to where each value was written, by v2's keys whatever the format. */
  readonly place: Place;
}
