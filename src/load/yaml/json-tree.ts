import { printParseErrorCode, visit } from 'jsonc-parser';
import { LIMITS } from '../../model/limits.ts';
import type { Finding, Problems } from '../../model/problem.ts';
import { grouped } from '../../util/text.ts';
import type { SourceText } from '../source-text.ts';
import {
  ParseFailure,
  reportDuplicate,
  TOO_DEEP,
  type ParseOptions,
  type YamlField,
  type YamlNode,
} from './node.ts';

type Open =
  | { kind: 'list'; offset: number; items: YamlNode[] }
  | { kind: 'map'; offset: number; fields: Map<string, YamlField> };

/** Other tools' files may be long, but because of long texts, which cost little memory. */
const MAX_FOREIGN_VALUES = 1_000_000;
const TOO_MANY: Finding = {
  code: 'limit-exceeded',
  message: `This file is over the limit of ${grouped(MAX_FOREIGN_VALUES)} values.`,
  fix: 'Split it into several files.',
};

/** The file's value, or nothing once the reason has been reported. */
export function parseJsonTree(
  source: SourceText,
  problems: Problems,
  { isForeign }: ParseOptions = {},
): YamlNode | undefined {
  const top: YamlNode[] = [];
  const open: Open[] = [];
  let key = { text: '', offset: 0 };
  let values = 0;

  function add(value: YamlNode): void {
    if (isForeign && ++values > MAX_FOREIGN_VALUES) throw new ParseFailure(value.offset, TOO_MANY);
    const parent = open.at(-1);
    if (parent?.kind !== 'map') {
      (parent?.items ?? top).push(value);
      return;
    }
    const earlier = parent.fields.get(key.text);
    if (earlier && !isForeign)
      reportDuplicate(source, problems, key.text, [earlier.keyOffset, key.offset]);
    else parent.fields.set(key.text, { keyOffset: key.offset, value });
  }
  function begin(collection: Open): void {
    add(collection);
    if (open.push(collection) > LIMITS.jsonDepth)
      throw new ParseFailure(collection.offset, TOO_DEEP);
  }

  try {
    visit(
      source.text,
      {
        onObjectBegin(offset) {
          begin({ kind: 'map', offset, fields: new Map() });
        },
        onArrayBegin(offset) {
          begin({ kind: 'list', offset, items: [] });
        },
        onObjectEnd: () => open.pop(),
        onArrayEnd: () => open.pop(),
        onObjectProperty: (text, offset) => (key = { text, offset }),
        onLiteralValue(value: unknown, offset, length) {
          const plain = typeof value !== 'string';
          const text = plain ? source.text.slice(offset, offset + length) : value;
          add(value === null ? { kind: 'empty', offset } : { kind: 'scalar', offset, text, plain });
        },
        onError(code, offset, length) {
          // VS Code takes any Unicode space, such as the no-break spaces of a pasted snippet.
          if (isForeign && /^\s+$/.test(source.text.slice(offset, offset + length))) return;
          const reason = printParseErrorCode(code)
            .replace(/\B[A-Z]/g, ' $&')
            .toLowerCase();
          throw new ParseFailure(offset, {
            code: 'json-syntax',
            message: `This is not valid JSON: ${reason}.`,
            fix: 'Check the commas, brackets and straight double quotes here and just before.',
          });
        },
      },
      { allowTrailingComma: true, allowEmptyContent: true },
    );
  } catch (error) {
    if (!(error instanceof ParseFailure)) throw error;
    problems.error(source.locate(error.offset), error.finding);
    return undefined;
  }
  return top[0] ?? { kind: 'empty', offset: 0 };
}
