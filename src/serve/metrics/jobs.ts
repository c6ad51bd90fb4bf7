import { Counter, Gauge } from 'prom-client';
import { openEndpoint } from './endpoint.ts';

/** For `schedule`. The label is `name`, because Prometheus has a `job` of its own. */
export async function serveJobMetrics(names: readonly string[], port: number, host?: string) {
  const { url, close, registers } = await openEndpoint(port, host);
  const lastSuccess = new Gauge({
    name: 'pegboard_job_last_success_timestamp_seconds',
    help: 'When a job last ended with no error. Zero if it has not since the start.',
    labelNames: ['name'],
    registers,
  });
  const runs = new Counter({
    name: 'pegboard_job_runs_total',
    help: 'Runs that have ended.',
    labelNames: ['name', 'result'],
    registers,
  });
  for (const name of names) {
    lastSuccess.set({ name }, 0);
    for (const result of ['success', 'failure']) runs.inc({ name, result }, 0);
  }
  function observe(name: string, hasSucceeded: boolean): void {
    runs.inc({ name, result: hasSucceeded ? 'success' : 'failure' });
    if (hasSucceeded) lastSuccess.setToCurrentTime({ name });
  }
  return { url, close, observe };
}
