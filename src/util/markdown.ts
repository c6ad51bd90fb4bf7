// Outside text in Markdown that GitHub and GitLab draw.

/** Quoted text becomes code, where GitHub finds no markup, link or mention. The rest is escaped. */
export function inline(text: string): string {
  return text
    .split(/("(?:[^"\\]|\\.)*")/)
    .map((piece, index) =>
      index % 2 === 1
        ? code(piece.slice(1, -1))
        : oneLine(piece)
            .replace(/[\\`*_[\]<>&|~$!]/g, '\\$&')
            .replace(/[@#](?=\w)|:(?=\/\/)|\bwww(?=\.)/g, '$&\u200b'),
    )
    .join('');
}

export function code(text: string): string {
  return `\`${oneLine(text).replaceAll('`', "'") || ' '}\``;
}

function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, ' ');
}

/** Lines as a block of code. Its fence is longer than any run of backticks in them. */
export function fenced(lines: readonly string[], language = 'text'): string {
  const text = lines.map(oneLine).join('\n');
  const longest = (text.match(/`+/g) ?? []).reduce((most, it) => Math.max(most, it.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

/** Markdown that a forge shows once its summary is clicked. */
export function folded(summary: string, lines: readonly string[]): string {
  const escaped = oneLine(summary).replace(/[<>&@#]/g, (it) => `&#${it.charCodeAt(0)};`);
  return [
    `<details><summary>${escaped}</summary>`,
    '',
    lines.join('\n').trimEnd(),
    '',
    '</details>',
  ].join('\n');
}
