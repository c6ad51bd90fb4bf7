/** Code-unit order, which unlike `localeCompare` is the same on every machine. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function sameIgnoringCase(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** Lower case without accents: `Café` becomes `cafe`. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .toLowerCase();
}

/** `Red Hat, Inc.` becomes `red-hat-inc`. Empty when the text has no Latin letter or digit. */
export function slug(text: string): string {
  return fold(text)
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-|-$/g, '');
}

/** A quick, stable hash (FNV-1a) for colours and names. Not for integrity. */
export function textHash(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  }
  return hash >>> 0;
}

/** `1,234`, whatever the locale. */
export function grouped(amount: number): string {
  return amount.toLocaleString('en-US');
}

export function count(amount: number, noun: string): string {
  return `${grouped(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

/** A user's value for a message: quoted, on one line and of a readable length. */
export function quote(value: string): string {
  return JSON.stringify(shorten(value, 100));
}

/** An address or an image for a message. Its end is what tells it from the others. */
export function quoteAddress(address: string): string {
  return JSON.stringify(shorten(address, 300));
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/gu;

/** Writes what a screen would hide or obey as an escape, such as `\u{202E}`. */
export function visible(text: string): string {
  return text.replace(UNSEEN, (it) =>
    it === '\n' ? '\\n' : `\\u{${(it.codePointAt(0) ?? 0).toString(16).toUpperCase()}}`,
  );
}

/** `a, b and 3 more`. */
export function firstFew(texts: readonly string[], most: number): string {
  const more = texts.length > most ? ` and ${texts.length - most} more` : '';
  return texts.slice(0, most).join(', ') + more;
}
