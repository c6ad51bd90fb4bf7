import MarkdownIt from 'markdown-it';
import { anchorKey, FRONT_MATTER, markdownOf } from '../../model/documents.ts';
import type { Location } from '../../model/problem.ts';
import { withEmoji } from '../../util/emoji.ts';
import type { SourceText } from '../source-text.ts';

export interface Reference {
  readonly address: string;
  readonly isPicture: boolean;
  readonly at: Location;
}

/** What a Markdown file is called, refers to, and can be linked to. */
export interface Outline {
  readonly title?: string;
  readonly references: readonly Reference[];
  /** The `anchorKey` of each heading and id. */
  readonly anchors: ReadonlySet<string>;
}

const parser = new MarkdownIt({ html: true });
const { unescapeAll } = parser.utils;

/** Markdown and the HTML in it are both read from the rendered block, which has neither code nor escapes left. */
const REFERENCE =
  /<(?:(img)\s[^<>]*?(?<![-\w])src|a\s[^<>]*?(?<![-\w])href)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s<>]+))/gi;
const HEADING = /<h([1-6])\b[^<>]*>([^]{0,2000}?)<\/h\1>/gi;
const ID = /<\w[^<>]*?\s(?:id|name)\s*=\s*["']?([^\s"'<>]+)/gi;
const COMMENT = /<!--[^]*?(?:-->|$)/g;

export function outlineOf(source: SourceText): Outline {
  const [frontMatter = ''] = FRONT_MATTER.exec(source.text) ?? [];
  const text = markdownOf(source.text);
  const lines = text.split('\n');
  const tokens = parser.parse(text, {});

  let [start, end] = [0, 0];
  const references = tokens.flatMap((token) => {
    // A table's cell has no lines of its own, so it takes those of its row.
    [start, end] = token.map ?? [start, end];
    if (token.type !== 'inline' && token.type !== 'html_block') return [];
    const html = parser.renderer.render([token], parser.options, {}).replace(COMMENT, '');
    return [...html.matchAll(REFERENCE)].map(([, image, ...quoted]): Reference => {
      const address = decodeEntities(quoted.join('')).trim();
      const written = parser.normalizeLinkText(address);
      const index = lines.slice(start, end).findIndex((it) => it.includes(written));
      const line = start + Math.max(0, index);
      const column = Math.max(0, lines[line]?.indexOf(written) ?? 0);
      return { address, isPicture: Boolean(image), at: source.locateLine(line + 1, column + 1) };
    });
  });

  const html = parser.renderer.render(tokens, parser.options, {}).replace(COMMENT, '');
  const headings = [...html.matchAll(HEADING)].map(([, level, content = '']) => ({
    level,
    text: decodeEntities(content.replace(/<[^<>]*>/g, '')),
  }));
  const title =
    /^title:[ \t]*(["']?)(.+)\1$/m.exec(frontMatter.replace(/[ \t]+$/gm, ''))?.[2] ??
    (headings[0]?.level === '1' ? headings[0].text : '');
  const ids = [...html.matchAll(ID)].map(([, id = '']) => id);
  return {
    title: withEmoji(title).replace(/\s+/g, ' ').trim() || undefined,
    references,
    anchors: new Set([...headings.map((it) => it.text), ...ids].map(anchorKey)),
  };
}

function decodeEntities(html: string): string {
  return html.replace(/&#?\w+;/g, (entity) => unescapeAll(entity));
}
