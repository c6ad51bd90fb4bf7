import { builtPathOf, parseManifest } from '../formats/output-manifest.ts';
import { UsageError } from '../model/problem.ts';
import { requireBaseUrl } from '../model/urls.ts';
import { addressFinder } from './address.ts';
import { createApp } from './app.ts';
import { LiveIndex } from './extensions/live-index.ts';
import { listen } from './listen.ts';
import type { Listeners } from './listeners.ts';
import { LiveManifest, readManifestHead } from './live-manifest.ts';
import { OutputFolder } from './output-folder.ts';
import { requestLog } from './request-log.ts';

export interface ServeOptions extends Listeners {
  /** Default: 8080. With 0 the system picks a free one. */
  readonly port?: number;
  /** Default: 127.0.0.1. */
  readonly host?: string;
  /** The address that clients use. Default: each request's own, and the path that was built for. */
  readonly baseUrl?: string;
  /** Where `/metrics` answers, on the same host. Default: nowhere. */
  readonly metricsPort?: number;
  /** Whether a request's client is the one that the proxy in front names. */
  readonly trustProxy?: boolean;
}

export interface RunningServer {
  /** Where the home page is, ending in a slash. */
  readonly url: string;
  readonly metricsUrl?: string;
  /** That of the output at the start. `onRevision` tells of later ones. */
  readonly revision?: string;
  /** Stops listening, and gives open requests some time to finish. */
  close(): Promise<void>;
}

/** Serves a built registry. It follows what is in the folder, so a new build needs no restart. */
export async function serve(out: string, options: ServeOptions = {}): Promise<RunningServer> {
  const { port = 8080, host, metricsPort, onRequest, onError } = options;
  const folder = new OutputFolder(out);
  const head = await readManifestHead(folder);
  if (head === undefined)
    throw new UsageError(`"${out}" holds no built registry. Run "pegboard build" first.`);
  const { baseUrl: builtFor, groupFolder, revision } = parseManifest(head) ?? {};
  const manifest = new LiveManifest(folder, { revision }, options);
  const fixed = options.baseUrl ? requireBaseUrl(options.baseUrl) : undefined;
  const basePath = builtPathOf({ baseUrl: fixed ?? builtFor, groupFolder });
  const index = new LiveIndex(folder, (error) => onError?.(error));
  await index.current();

  const metrics =
    metricsPort === undefined
      ? undefined
      : await (
          await import('./metrics/requests.ts')
        ).serveRequestMetrics(folder, manifest, metricsPort, host);
  const observers = [onRequest && requestLog(onRequest, options.trustProxy), metrics?.observe];
  const app = createApp(
    { out: folder, index, addressOf: addressFinder(fixed, builtFor) },
    { basePath, onError, observers: observers.filter((it) => it !== undefined) },
  );
  const server = await listen(app, port, host).catch(async (error: unknown) => {
    await metrics?.close();
    throw error;
  });
  if (options.onRevision) manifest.watch();
  return {
    url: server.origin + basePath,
    metricsUrl: metrics?.url,
    revision,
    close() {
      manifest.close();
      return server.close().then(metrics?.close);
    },
  };
}
