import type { Listeners } from '../../serve/listeners.ts';
import { toTimestamp } from '../../util/dates.ts';
import { explainFailure } from './failure.ts';
import { printable } from './text.ts';

function logJson(level: 'info' | 'error', fields: object): void {
  console.error(printable(JSON.stringify({ time: new Date(), level, ...fields })));
}

/** How `serve` writes to standard error: one line for each request, failure or change of revision. */
export const SERVER_LOGS: Record<'text' | 'json', Listeners> = {
  text: {
    onRequest({ client, method, path, status, milliseconds, isComplete }) {
      const line = `${toTimestamp(Date.now())} ${client} ${method} ${path} ${status} ${milliseconds}ms`;
      console.error(printable(line) + (isComplete ? '' : ' aborted'));
    },
    onRevision(revision) {
      const what = revision === undefined ? 'an output without a revision' : `revision ${revision}`;
      console.error(printable(`${toTimestamp(Date.now())} Now serving ${what}`));
    },
    onError(error) {
      console.error(`error: ${explainFailure(error)}`);
    },
  },
  json: {
    onRequest(request) {
      logJson('info', request);
    },
    onRevision(revision) {
      logJson('info', { message: 'The revision has changed.', revision: revision ?? null });
    },
    onError(error) {
      logJson('error', { message: explainFailure(error) });
    },
  },
};
