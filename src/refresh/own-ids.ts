import type { SourceConfig } from '../model/registry.ts';
import { quoteAddress } from '../util/text.ts';
import type { Fetched } from './downloads.ts';
import type { Task } from './task.ts';

/** The extension ids that a source may deliver. An archive with another id could replace someone else's extension. */
export class OwnIds {
  /** The allowed ids, in lower case. Empty means any. */
  readonly ids: Set<string>;
  readonly #task: Task;
  readonly #sourceConfig: SourceConfig;

  constructor(task: Task, sourceConfig: SourceConfig, ids: Iterable<string>) {
    this.#task = task;
    this.#sourceConfig = sourceConfig;
    this.ids = new Set(ids);
  }

  /** Whether an archive's id is allowed. Any other id is an error, unless `--accept` names the version. */
  admit({ url, extension: { id, version } }: Fetched, isLocked: boolean): boolean {
    const task = this.#task;
    const { origin, at } = this.#sourceConfig;
    if (this.ids.size === 0 || this.ids.has(id.toLowerCase())) return true;
    if (task.isAccepted(version)) return Boolean(this.ids.add(id.toLowerCase()));

    const otherwise =
      origin.kind === 'url' || isLocked
        ? 'correct the source'
        : `list ${task.id}@${version} under "block"`;
    task.problems.error(at, {
      code: 'changed-id',
      message: `${task.id} ${version}: The archive at ${quoteAddress(url)} calls itself ${id}, but this source delivers ${[...this.ids].join(' and ')}. It is not locked.`,
      fix: `Find out why. To trust the new id, run "pegboard refresh --accept ${task.id}@${version}". Otherwise ${otherwise}.`,
    });
    return false;
  }
}
