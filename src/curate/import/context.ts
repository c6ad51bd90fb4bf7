import type { Location } from '../../model/problem.ts';
import type { RunOptions } from '../../model/run-options.ts';
import type { Proposal, Shelf } from '../shelf.ts';
import type { Losses } from './losses.ts';

export interface ImportContext {
  readonly shelf: Shelf;
  readonly losses: Losses;
  /** By the folder that a Theia catalog builds it from. */
  readonly images: ReadonlyMap<string, string>;
  readonly options: RunOptions;
}

/** A proposal, and the item that it was made of. */
export interface Imported extends Proposal {
  readonly at: Location;
}
