export interface Decoded {
  /** Without a byte-order mark, and with `\n` line ends. */
  readonly text: string;
  /** Set when the bytes were not Unicode. `offset` is the first character that is a guess. */
  readonly guess?: { readonly offset: number; readonly isPlausible: boolean };
}

/** What other code pages, and UTF-8 with one stray byte, look like when read as Windows-1252. */
const GARBLED = /\P{ASCII}{4}|[\u0080-\u009fƒ]|[ÂÃ]\P{ASCII}|â€/u;

/** Turns a file into text, however its author's editor saved it. */
export function decodeText(bytes: Uint8Array): Decoded {
  const encoding = utf16Of(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
  const guessed = encoding === 'windows-1252';
  // Without `stream`, some Node 20 releases decode Windows-1252 as Latin-1.
  const text = new TextDecoder(encoding)
    .decode(bytes, { stream: guessed })
    .replace(/^\uFEFF/, '')
    .replace(/\r+\n|\r/g, '\n');
  if (!guessed) return { text };
  return { text, guess: { offset: text.search(/\P{ASCII}/u), isPlausible: !GARBLED.test(text) } };
}

/** By its mark, or as YAML says: by the zero half of an opening ASCII character. */
export function utf16Of([first, second]: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (second === undefined) return undefined;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
