import { DEFAULT_SCALAR_STYLE_RULES, dump, SCALAR_STYLE, type ScalarStyleRule } from 'js-yaml';

/*
 * Both formats write "<" as an escape. Copies of these files are named index.html so that directory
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

/** Quotes what needs escapes, and whatever any YAML reader might take for a number or a date. */
const quoteWhenInDoubt: ScalarStyleRule = (layout) => {
  if (/^[-+.]?\d|[<\n]/.test(layout.node.value) && layout.node.tag.endsWith(':str')) {
    layout.style = SCALAR_STYLE.DOUBLE_QUOTED;
  }
};

const scalarStyleRules = [quoteWhenInDoubt, ...Object.values(DEFAULT_SCALAR_STYLE_RULES)];

/** Keys whose value is `undefined` are left out. */
export function toYaml(value: unknown): string {
  return escapeMarkup(
    dump(value, {
      lineWidth: -1,
      noRefs: true,
      skipInvalid: true,
      quoteStyle: 'double',
      scalarStyleRules,
    }),
  );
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
