// A writer of our own, because a general one took a tenth of a build. It needs only plain data.

/** What every version of YAML reads as this same text. */
const SAFE = /^[A-Za-z_/][-\w./@+=(),]*(?:[: ][-\w./@+=(),]+)*$/;
const KEYWORD = /^(y|n|yes|no|on|off|true|false|null|e[-+]?\d+|_[_\d.]*)$/i;
/** What JSON leaves as it is but YAML does not, and "<" for the reason given in serialize.ts. */
const NEEDS_ESCAPE = /[<\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g;
/** YAML's limit for a key on one line. */
const LONGEST_KEY = 1000;

function textOf(text: string): string {
  if (SAFE.test(text) && !KEYWORD.test(text)) return text;
  return JSON.stringify(text).replace(
    NEEDS_ESCAPE,
    (it) => `\\u${it.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`,
  );
}

/** The value as it follows `key:` or `-`. Its further lines start with `indent`. */
function valueOf(value: unknown, indent: string, isItem: boolean): string {
  if (typeof value === 'string') return ` ${textOf(value)}\n`;
  if (typeof value !== 'object' || value === null) return ` ${JSON.stringify(value ?? null)}\n`;
  const lines = linesOf(value, indent);
  if (lines === '') return Array.isArray(value) ? ' []\n' : ' {}\n';
  return isItem ? ` ${lines.slice(indent.length)}` : `\n${lines}`;
}

function linesOf(collection: object, indent: string): string {
  const inner = `${indent}  `;
  let lines = '';
  if (Array.isArray(collection)) {
    for (const item of collection) lines += `${indent}-${valueOf(item, inner, true)}`;
    return lines;
  }
  for (const [name, value] of Object.entries(collection)) {
    if (value === undefined) continue;
    const key = textOf(name);
    lines += `${indent}${key.length > LONGEST_KEY ? `? ${key}\n${indent}` : key}:${valueOf(value, inner, false)}`;
  }
  return lines;
}

/** Keys whose value is `undefined` are left out. Text is quoted wherever any reader might take it for something else. */
export function toYaml(value: object): string {
  return linesOf(value, '') || valueOf(value, '', true).trimStart();
}
