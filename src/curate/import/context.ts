import type { Location, Problems } from '../../model/problem.ts';
import type { RunOptions } from '../../util/run-options.ts';
import type { Proposal, RegistryEditor } from '../registry-editor.ts';
import type { Losses } from './losses.ts';
import type { ImportInput } from './read-input.ts';

export interface ImportContext {
  readonly registryEditor: RegistryEditor;
  readonly problems: Problems;
  /** The sidecar images, by the folder that a Theia catalog builds each from. */
  readonly images: ReadonlyMap<string, string>;
  readonly options: RunOptions;
}

/** What reading one list needs. A list can be read without a registry. */
export interface ListContext extends ImportInput {
  readonly problems: Problems;
  readonly losses: Losses;
  /** The Open VSX server whose pages stand for ids. */
  readonly openvsx: string;
}

/** What importing one file needs. */
export interface FileContext extends ImportContext, ListContext {
  /** The file's path, as it was given. */
  readonly path: string;
}

/** A proposal, with the location of the item that it was made from. */
export interface Imported extends Proposal {
  readonly at: Location;
}
