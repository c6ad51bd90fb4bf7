import { LIMITS } from '../../model/limits.ts';
import type { Finding, Problems } from '../../model/problem.ts';
import { quote } from '../../util/text.ts';
import type { SourceText } from '../source-text.ts';

/**
 * YAML or JSON with its positions, and with every scalar still text: only the schema knows whether `1.10`
 * is a version or a number.
 */
export type YamlNode =
  | { readonly kind: 'empty'; readonly offset: number }
  | {
      readonly kind: 'scalar';
      readonly offset: number;
      readonly text: string;
      readonly plain: boolean;
    }
  | { readonly kind: 'list'; readonly offset: number; readonly items: readonly YamlNode[] }
  | YamlMap;

export interface YamlMap {
  readonly kind: 'map';
  readonly offset: number;
  readonly fields: ReadonlyMap<string, YamlField>;
}

export interface YamlField {
  readonly keyOffset: number;
  readonly value: YamlNode;
}

export interface ParseOptions {
  /** Another tool's file, read as such tools do: the last of two equal keys wins, and tags pass. */
  readonly isForeign?: boolean;
  /** For a file that Pegboard appends to. The limits then count only what aliases add to its length. */
  readonly isAppendedTo?: boolean;
}

export const TOO_DEEP: Finding = {
  code: 'limit-exceeded',
  message: `This is nested deeper than the limit of ${LIMITS.yamlDepth} levels.`,
  fix: 'Flatten it.',
};

/** Ends the reading of a file. */
export class ParseFailure extends Error {
  readonly offset: number;
  readonly finding: Finding;

  constructor(offset: number, finding: Finding) {
    super(finding.message);
    this.offset = offset;
    this.finding = finding;
  }
}

export function reportDuplicate(
  source: SourceText,
  problems: Problems,
  key: string,
  offsets: readonly [earlier: number, later: number],
): void {
  const at = source.locate(offsets[1]);
  problems.error(at, {
    code: 'duplicate-key',
    message: `${quote(key)} is set twice, on lines ${source.locate(offsets[0]).line} and ${at.line}.`,
    fix: 'Keep one of the two.',
  });
}

/** A node as plain data. `readBare` decides what a scalar without quotes is. */
export function valueOf(node: YamlNode, readBare: (text: string) => unknown): unknown {
  if (node.kind === 'empty') return null;
  if (node.kind === 'scalar') return node.plain ? readBare(node.text) : node.text;
  if (node.kind === 'list') return node.items.map((item) => valueOf(item, readBare));
  return Object.fromEntries(
    [...node.fields].map(([key, { value }]) => [key, valueOf(value, readBare)]),
  );
}
