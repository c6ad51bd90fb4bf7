/** Text, bytes, or a file too large to hold in memory. */
export type Content = string | Uint8Array | { readonly copyOf: string };

export function isCopy(content: Content): content is { readonly copyOf: string } {
  return typeof content !== 'string' && !(content instanceof Uint8Array);
}

/** The order in which files go live, so that what a file links to is there before it. */
export const STAGES = ['leaf', 'record', 'index'] as const;
export type Stage = (typeof STAGES)[number];

export interface OutputFile {
  /** Relative to the output, with forward slashes. */
  readonly path: string;
  readonly stage: Stage;
  /** All that the content depends on: while this stays the same, so does the file. */
  readonly input: unknown;
  readonly render: () => Content | Promise<Content>;
}

/** `render` must use nothing but its argument. */
export function outputFile<Input>(
  path: string,
  stage: Stage,
  input: Input,
  render: (input: Input) => Content | Promise<Content>,
): OutputFile {
  return { path, stage, input, render: () => render(input) };
}

export function fixedFile(path: string, stage: Stage, content: string | Uint8Array): OutputFile {
  return { path, stage, input: content, render: () => content };
}
