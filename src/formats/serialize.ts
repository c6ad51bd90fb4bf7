/*
 * JSON and YAML write "<" as an escape. Copies of these files are named index.html so that directory
 * URLs work, and a browser must find no markup in them.
 */
const escapeMarkup = (text: string) => text.replaceAll('<', '\\u003C');

export function toJson(value: unknown): string {
  return `${escapeMarkup(JSON.stringify(value, undefined, 2))}\n`;
}

/** For files that only programs read. */
export function toCompactJson(value: unknown): string {
  return `${escapeMarkup(JSON.stringify(value))}\n`;
}

/** For text and attribute values. XML has no way to write most control characters. */
export function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function toLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}
