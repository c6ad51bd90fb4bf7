import { SingleBar } from 'cli-progress';
import { hasErrors } from '../../model/problem.ts';
import type { Outcome, Progress } from '../../refresh/outcome.ts';
import { approveCommand } from '../../inspect/report/markdown.ts';
import { printable } from './text.ts';

export interface ProgressView {
  readonly update: (progress: Progress) => void;
  readonly stop: () => void;
}

/** A bar on a terminal, and anywhere else a line for each plug-in. */
export function showProgress(stream: NodeJS.WriteStream, env = process.env): ProgressView {
  if (!stream.isTTY || env.CI || env.TERM === 'dumb') {
    return {
      update({ done, total, outcome }) {
        const state = outcome.isChanged ? 'changed' : 'unchanged';
        stream.write(
          `[${done}/${total}] ${outcome.id} ${hasErrors(outcome.problems) ? 'failed' : state}\n`,
        );
      },
      stop: () => undefined,
    };
  }
  // With line wrapping left on, a run that is killed leaves the terminal as it was.
  const bar = new SingleBar({
    stream,
    format: '{bar} {value}/{total} {id}',
    barsize: 24,
    clearOnComplete: true,
    linewrap: true,
    barCompleteChar: '█',
    barIncompleteChar: '░',
  });
  bar.start(1, 0, { id: 'Asking the sources…' });
  return {
    update({ done, total, outcome }) {
      bar.setTotal(total);
      bar.update(done, { id: outcome.id });
    },
    stop() {
      bar.stop();
    },
  };
}

export function changeLines({ id, changes, notes, waiting }: Outcome): string[] {
  return [
    ...changes.flatMap(({ text, review }) => [
      `${id}: ${text}`,
      ...review.map((point) => `  Review: ${point}`),
    ]),
    ...notes.map(({ text }) => `${id}: ${text}`),
    ...waiting.flatMap((review) => [
      `${id}: ${review.version} waits for review. ${review.reasons.join(' ')}`,
      `  See "pegboard review ${id}@${review.version}". To publish it, run "${approveCommand(review)}".`,
    ]),
  ].map(printable);
}
