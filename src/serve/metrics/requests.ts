// Every label is a route's name, a status or something that the registry has. None is text from a client.
import { Counter, Gauge, Histogram } from 'prom-client';
import { extensionIdOf } from '../../formats/gallery.ts';
import { paths } from '../../model/paths.ts';
import type { Exchange } from '../exchange.ts';
import type { LiveManifest } from '../live-manifest.ts';
import type { OutputFolder } from '../output-folder.ts';
import { openEndpoint } from './endpoint.ts';

export async function serveRequestMetrics(
  out: OutputFolder,
  manifest: LiveManifest,
  port: number,
  host?: string,
) {
  const { url, close, registers } = await openEndpoint(port, host);
  const counter = (name: string, help: string, labelNames: string[]) =>
    new Counter({ name: `pegboard_${name}_total`, help, labelNames, registers });
  const requests = counter('http_requests', 'Requests that have ended.', ['route', 'status']);
  const downloads = counter('downloads', 'Downloads of archives that were begun or redirected.', [
    'extension',
    'version',
  ]);
  const searches = counter('searches', "Editors' searches by text.", ['result']);
  const durations = new Histogram({
    name: 'pegboard_http_request_duration_seconds',
    help: 'Time until the whole reply was sent.',
    labelNames: ['route'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
    registers,
  });
  new Gauge({
    name: 'pegboard_build_age_seconds',
    help: 'Time since the build that last changed the output. NaN while there is none.',
    registers,
    collect() {
      this.set((Date.now() - (out.find(paths.manifest)?.stats.mtimeMs ?? NaN)) / 1000);
    },
  });
  new Gauge({
    name: 'pegboard_build_info',
    help: 'Always 1, with the revision of the output. Absent while there is no output.',
    labelNames: ['revision'],
    registers,
    async collect() {
      const head = await manifest.current();
      this.reset();
      if (head) this.set({ revision: head.revision ?? '' }, 1);
    },
  });
  // So that a rate counts the first one too.
  for (const result of ['found', 'empty']) searches.inc({ result }, 0);

  function observe(exchange: Exchange, milliseconds: number): void {
    const { route, response, download, found } = exchange;
    requests.inc({ route, status: response.headersSent ? response.statusCode : 'aborted' });
    durations.observe({ route }, milliseconds / 1000);
    if (found !== undefined) searches.inc({ result: found > 0 ? 'found' : 'empty' });
    if (download && isDelivered(exchange))
      downloads.inc({
        extension: extensionIdOf(download.extension).toLowerCase(),
        version: download.build.version,
      });
  }
  return { url, close, observe };
}

/** A download in parts counts once, with the part that ends it. */
function isDelivered({ request, response }: Exchange): boolean {
  const [, last, size] = /-(\d+)\/(\d+)$/.exec(String(response.getHeader('Content-Range'))) ?? [];
  const hasEnd = [200, 302].includes(response.statusCode) || Number(last) + 1 === Number(size);
  return request.method === 'GET' && hasEnd && response.headersSent;
}
