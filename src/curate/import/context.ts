import type { Location, Problems } from '../../model/problem.ts';
import type { RunOptions } from '../../util/run-options.ts';
import type { Proposal, RegistryEditor } from '../registry-editor.ts';
import type { Losses } from './losses.ts';
import type { ImportInput } from './read-input.ts';

export interface ImportContext {
  readonly registryEditor: RegistryEditor;
  readonly problems: Problems;
  /** By the folder that a Theia catalog builds it from. */
  readonly images: ReadonlyMap<string, string>;
  readonly options: RunOptions;
}

/** While one list is read, which needs no registry. */
export interface ListContext extends ImportInput {
  readonly problems: Problems;
  readonly losses: Losses;
  /** The Open VSX server whose pages stand for ids. */
  readonly openvsx: string;
}

/** While one file is imported. */
export interface FileContext extends ImportContext, ListContext {}

/** A proposal, and the item that it was made of. */
export interface Imported extends Proposal {
  readonly at: Location;
}
