import type { ContainerJson, ReleaseJson } from '../model/schemas/api.ts';

export interface PlannedPlugin {
  /** `publisher/name`. */
  readonly id: string;
  readonly version: string;
  readonly displayName: string;
  readonly type: ReleaseJson['type'];
  readonly runsIn: ReleaseJson['runsIn'];
  /** The requests that it answers. Empty if it is only a dependency. */
  readonly requests: readonly string[];
  readonly requiredBy: readonly string[];
  /** What the broker downloads for it. An `extension` or `size` is absent until it is locked. */
  readonly archives: readonly {
    readonly url: string;
    readonly extension?: string;
    readonly size?: number;
  }[];
  readonly page: string;
}

/** With what the broker adds to it. A limit that is absent is unknown. */
export interface PlannedContainer extends ContainerJson {
  readonly name: string;
  readonly plugin: string;
  readonly role: 'editor' | 'sidecar' | 'init';
}

export interface Conflict {
  readonly kind:
    'unmet' | 'editors' | 'unsupported-editor' | 'port' | 'endpoint' | 'extension' | 'keybinding';
  readonly plugins: readonly string[];
  readonly message: string;
}

/** The sums are of what is known. */
export interface Totals {
  /** Without init containers, which end before the others start. */
  readonly memoryLimitBytes: number;
  /** The containers that have no memory limit. */
  readonly unknown: readonly string[];
  readonly cpuLimitMillicores: number;
  readonly unknownCpu: readonly string[];
  /** Archives, and images for linux/amd64. */
  readonly downloadBytes: number;
  readonly unknownDownloads: readonly string[];
}

/** What a workspace with some plug-ins runs. */
export interface Plan {
  readonly plugins: readonly PlannedPlugin[];
  readonly containers: readonly PlannedContainer[];
  readonly initContainers: readonly PlannedContainer[];
  readonly endpoints: readonly (ReleaseJson['endpoints'][number] & { readonly plugin: string })[];
  readonly volumes: readonly {
    readonly name: string;
    readonly ephemeral: boolean;
    readonly containers: readonly string[];
  }[];
  /** What every container gets, beside its own. */
  readonly environment: readonly {
    readonly name: string;
    readonly value: string;
    readonly plugin: string;
  }[];
  readonly conflicts: readonly Conflict[];
  /** Worth knowing, but no conflict. */
  readonly notes: readonly string[];
  readonly totals: Totals;
}
