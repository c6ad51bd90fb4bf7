import { Gauge, Registry } from 'prom-client';
import { listen } from '../listen.ts';

export interface MetricsEndpoint {
  readonly url: string;
  readonly registers: Registry[];
  readonly close: () => Promise<void>;
}

/** A port that answers `/metrics` and nothing else, with the metrics that are then added to `registers`. */
export async function openEndpoint(port: number, host?: string): Promise<MetricsEndpoint> {
  const registry = new Registry();
  new Gauge({
    name: 'process_resident_memory_bytes',
    help: 'Resident memory of the process.',
    registers: [registry],
    collect() {
      this.set(process.memoryUsage.rss());
    },
  });
  const server = await listen(
    ({ url = '' }, response) => {
      if (!/^\/metrics(\?|$)/.test(url)) response.writeHead(404).end('Only /metrics is here.\n');
      else
        registry.metrics().then(
          (text) => response.setHeader('Content-Type', registry.contentType).end(text),
          () => response.writeHead(500).end(),
        );
    },
    port,
    host,
  );
  return { url: `${server.origin}/metrics`, registers: [registry], close: () => server.close() };
}
