import type { Listeners } from '../../serve/listeners.ts';
import { toTimestamp } from '../../util/dates.ts';
import { explainFailure } from './failure.ts';
import { printable } from './text.ts';

function logJson(level: 'info' | 'error', fields: object): void {
  console.error(printable(JSON.stringify({ time: new Date(), level, ...fields })));
}

/** How `serve` writes to standard error: one line for each request or failure. */
export const SERVER_LOGS: Record<'text' | 'json', Listeners> = {
  text: {
    onRequest({ client, method, path, status, milliseconds, isComplete }) {
      const line = `${toTimestamp(Date.now())} ${client} ${method} ${path} ${status} ${milliseconds}ms`;
      console.error(printable(line) + (isComplete ? '' : ' aborted'));
    },
    onError(error) {
      console.error(`error: ${explainFailure(error)}`);
    },
  },
  json: {
    onRequest(request) {
      logJson('info', request);
    },
    onError(error) {
      logJson('error', { message: explainFailure(error) });
    },
  },
};
