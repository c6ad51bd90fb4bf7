export interface NetworkSettings {
  /** The hosts that may have a private address: `host`, `host:port` or `*.domain`, in lower case. */
  readonly allowPrivate: readonly string[];
  /** Image registries that have no TLS. */
  readonly plainHttp: readonly string[];
  /** Further certificate authorities, as PEM text. */
  readonly ca?: string;
  /** Milliseconds of silence after which a request has failed. */
  readonly timeout: number;
  readonly retries: number;
  /** Requests at a time to one host. */
  readonly connections: number;
}

export interface Targets {
  readonly editors: readonly string[];
  readonly platforms: readonly string[];
}

/** What `pegboard.yaml` says about sources and how to reach them, with defaults filled in. */
export interface RefreshSettings {
  /** The addresses of Open VSX and of GitHub's API. Both end in a slash. */
  readonly openvsx: string;
  readonly github: string;
  readonly targets: Targets;
  /** The builds to lock beside universal ones. Absent means all. */
  readonly platforms?: readonly string[];
  /** How old a release must be before refresh takes it, in milliseconds. */
  readonly cooldown: number;
  readonly network: NetworkSettings;
}

export const DEFAULT_REFRESH_SETTINGS: RefreshSettings = {
  openvsx: 'https://open-vsx.org/',
  github: 'https://api.github.com/',
  targets: { editors: [], platforms: [] },
  cooldown: 0,
  network: { allowPrivate: [], plainHttp: [], timeout: 30_000, retries: 3, connections: 6 },
};

export const REFRESH_SCOPES = ['all', 'archives', 'images'] as const;
/** What a refresh asks for. `archives` includes icons and v1 definitions. */
export type RefreshScope = (typeof REFRESH_SCOPES)[number];

/** When a job runs. Times are in milliseconds. */
export type Timing =
  | { readonly kind: 'cron'; readonly expression: string }
  | { readonly kind: 'rate' | 'delay'; readonly period: number };

export interface JobSettings {
  readonly name: string;
  readonly timing: Timing;
  readonly timeZone: string;
  readonly initialDelay: number;
  readonly only: RefreshScope;
}
