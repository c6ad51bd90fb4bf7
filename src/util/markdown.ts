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
