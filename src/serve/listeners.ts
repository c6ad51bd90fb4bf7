export interface ServedRequest {
  /** The peer's address. Behind a proxy it is the proxy's, unless `trustProxy` is set. */
  readonly client: string;
  readonly userAgent?: string;
  readonly method: string;
  /** Without the query, which may hold what someone searched for, or a token. */
  readonly path: string;
  /** As in the metrics. */
  readonly route: string;
  readonly status: number;
  readonly milliseconds: number;
  /** False if the connection closed before the whole reply was sent. */
  readonly isComplete: boolean;
}

export interface Listeners {
  /** Told of each failure that was answered with a 500, and of a gallery index or manifest that cannot be read. */
  readonly onError?: (error: unknown) => void;
  readonly onRequest?: (request: ServedRequest) => void;
  /** Told when the output changes to one with another revision, or with none. */
  readonly onRevision?: (revision: string | undefined) => void;
}
