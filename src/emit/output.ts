/** Text, bytes, or a file too large to hold in memory. */
export type Content = string | Uint8Array | { readonly copyOf: string };

export function isCopy(content: Content): content is { readonly copyOf: string } {
  return typeof content !== 'string' && !(content instanceof Uint8Array);
}

/**
 * The order in which files go live. An `index` is where a client starts, so it comes after all that it
 * links to. The `home` page links to indexes too.
 */
export const STAGES = ['leaf', 'record', 'index', 'home'] as const;
export type Stage = (typeof STAGES)[number];

export interface OutputFile {
  /** Relative to the output, with forward slashes. */
  readonly path: string;
  readonly stage: Stage;
  readonly content: Content;
  /** The path of a file of this build with the same bytes. Where the disk allows, this one is a hard link to it. */
  readonly sameAs?: string;
}

type Files = readonly OutputFile[] | Promise<readonly OutputFile[]>;

/** Files that are made together, and only if their input is not that of the last build. */
export interface Batch {
  /** All that the files depend on, as JSON can hold it. Without one they are made every time. */
  readonly input: unknown;
  readonly make: () => Files;
  /** Set if `filesOnAnyThread` makes the same from the input, so that any thread can. */
  readonly isForAnyThread?: boolean;
  /** Set if another process does the work, so that this one need not wait. */
  readonly isDelegated?: boolean;
}

/** `make` must use nothing but its argument. `name` tells it from others that have the same input. */
export function batch<Input>(name: string, input: Input, make: (input: Input) => Files): Batch {
  return { input: [name, input], make: () => make(input) };
}

export function outputFile<Input>(
  path: string,
  stage: Stage,
  input: Input,
  render: (input: Input) => Content | Promise<Content>,
): Batch {
  return batch(path, input, async () => [{ path, stage, content: await render(input) }]);
}

/** For content that costs no more to make than to check. */
export function fixedFile(path: string, stage: Stage, content: Content): Batch {
  return { input: undefined, make: () => [{ path, stage, content }] };
}
