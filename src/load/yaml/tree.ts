import {
  EVENT_ID,
  getScalarValue,
  parseEvents,
  SCALAR_STYLE,
  YAMLException,
  type AliasEvent,
  type Event,
  type ScalarEvent,
} from 'js-yaml';
import type { Finding, Problems } from '../../model/problem.ts';
import { quote } from '../../util/text.ts';
import { LIMITS } from '../../model/limits.ts';
import type { SourceText } from '../source-text.ts';
import {
  ParseFailure,
  reportDuplicate,
  TOO_DEEP,
  type ParseOptions,
  type YamlField,
  type YamlNode,
} from './node.ts';
import { explainSyntaxError } from './syntax-help.ts';

/** The file's one document, or nothing once the reason has been reported. */
export function parseYamlTree(
  source: SourceText,
  problems: Problems,
  options: ParseOptions = {},
): YamlNode | undefined {
  try {
    const events = parseEvents(source.text, { maxDepth: LIMITS.yamlDepth + 2 });
    return new TreeBuilder(source, events, problems, options).readDocument();
  } catch (error) {
    if (error instanceof ParseFailure) {
      problems.error(source.locate(error.offset), error.finding);
    } else if (error instanceof YAMLException) {
      const at = source.locate(Math.min(error.mark?.position ?? 0, source.text.trimEnd().length));
      problems.error(
        at,
        error.reason.includes('maxDepth') ? TOO_DEEP : explainSyntaxError(error.reason, at),
      );
    } else throw error;
    return undefined;
  }
}

const TOO_LARGE: Finding = {
  code: 'limit-exceeded',
  message: `With its aliases expanded, this file is over the limit of ${LIMITS.yamlValues} values or ${LIMITS.yamlCharacters} characters.`,
  fix: 'Use fewer values and aliases.',
};

function syntaxError(offset: number, message: string, fix: string): ParseFailure {
  return new ParseFailure(offset, { code: 'yaml-syntax', message, fix });
}

class TreeBuilder {
  readonly #source: SourceText;
  readonly #events: readonly Event[];
  readonly #problems: Problems;
  readonly #isForeign: boolean;
  readonly #anchors = new Map<string, YamlNode>();
  #next = 0;
  #offset = 0;
  #values = 0;
  #characters = 0;

  constructor(
    source: SourceText,
    events: readonly Event[],
    problems: Problems,
    { isForeign = false, isAppendedTo }: ParseOptions,
  ) {
    if (isAppendedTo) this.#values = this.#characters = -source.text.length;
    this.#isForeign = isForeign;
    this.#source = source;
    this.#events = events;
    this.#problems = problems;
  }

  readDocument(): YamlNode {
    const documents: YamlNode[] = [];
    while (this.#events[this.#next++]?.type === EVENT_ID.DOCUMENT) {
      while (!this.#closes()) documents.push(this.#readNode(0));
    }
    const [first, second] = documents.filter((node) => node.kind !== 'empty');
    if (second) {
      throw syntaxError(
        second.offset,
        'A second YAML document starts here, but a file holds only one.',
        'Remove the "---" line above, or move this part to its own file.',
      );
    }
    return first ?? { kind: 'empty', offset: 0 };
  }

  /** Takes the event that ends the current collection, if that is next. */
  #closes(): boolean {
    const closes = (this.#events[this.#next]?.type ?? EVENT_ID.POP) === EVENT_ID.POP;
    if (closes) this.#next++;
    return closes;
  }

  #readNode(depth: number): YamlNode {
    const event = this.#events[this.#next++];
    if (!event || event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) {
      throw new Error('The YAML parser gave no node where one was due.');
    }
    if (event.type === EVENT_ID.ALIAS) return this.#readAlias(event, depth);

    let node: YamlNode;
    if (event.type === EVENT_ID.SCALAR) node = this.#readScalar(event);
    else {
      const offset = (this.#offset = event.start);
      node =
        event.type === EVENT_ID.SEQUENCE
          ? this.#readList(offset, depth + 1)
          : this.#readMap(offset, depth + 1);
    }
    this.#charge(node, depth);
    if (event.anchorStart >= 0) this.#anchors.set(this.#anchorName(event), node);
    return node;
  }

  #readScalar(event: ScalarEvent): YamlNode {
    const quoted =
      event.style === SCALAR_STYLE.SINGLE_QUOTED || event.style === SCALAR_STYLE.DOUBLE_QUOTED;
    if (event.valueStart >= 0) this.#offset = event.valueStart - Number(quoted);
    const hasOwnTag = event.tagStart >= 0 && !this.#source.text.startsWith('!!', event.tagStart);
    if (hasOwnTag && !this.#isForeign) {
      throw syntaxError(
        event.tagStart,
        'A value that starts with "!" is read as a YAML tag.',
        'Put the whole value in quotes.',
      );
    }
    const text = getScalarValue(this.#source.text, event);
    const plain = event.style === SCALAR_STYLE.PLAIN && event.tagStart < 0;
    return plain && /^(|~|null|Null|NULL)$/.test(text)
      ? { kind: 'empty', offset: this.#offset }
      : { kind: 'scalar', offset: this.#offset, text, plain };
  }

  #readList(offset: number, depth: number): YamlNode {
    const items: YamlNode[] = [];
    while (!this.#closes()) items.push(this.#readNode(depth));
    return { kind: 'list', offset, items };
  }

  #readMap(offset: number, depth: number): YamlNode {
    const fields = new Map<string, YamlField>();
    const merged: YamlNode[] = [];
    while (!this.#closes()) {
      const key = this.#readNode(depth);
      const value = this.#readNode(depth);
      if (key.kind !== 'scalar') {
        throw syntaxError(
          key.offset,
          'A key must be text.',
          'Write "key: value". If this is a value that starts with "{", put it in quotes.',
        );
      }
      const earlier = fields.get(key.text);
      if (key.plain && key.text === '<<') {
        merged.push(...(value.kind === 'list' ? value.items : [value]));
      } else if (earlier && !this.#isForeign)
        reportDuplicate(this.#source, this.#problems, key.text, [earlier.keyOffset, key.offset]);
      else fields.set(key.text, { keyOffset: key.offset, value });
    }
    for (const base of merged) {
      if (base.kind !== 'map') {
        throw syntaxError(base.offset, '"<<" merges only mappings.', 'Point it at a mapping.');
      }
      for (const [key, field] of base.fields) if (!fields.has(key)) fields.set(key, field);
    }
    return { kind: 'map', offset, fields };
  }

  #readAlias(event: AliasEvent, depth: number): YamlNode {
    this.#offset = event.anchorStart - 1;
    const name = this.#anchorName(event);
    const node = this.#anchors.get(name);
    if (!node) {
      throw syntaxError(
        this.#offset,
        `The alias ${quote(`*${name}`)} has no finished anchor before it.`,
        'Define the anchor first. If this is text that starts with "*", put it in quotes.',
      );
    }
    this.#chargeExpansion(node, depth);
    return node;
  }

  #anchorName(event: { anchorStart: number; anchorEnd: number }): string {
    return this.#source.text.slice(event.anchorStart, event.anchorEnd);
  }

  #chargeExpansion(node: YamlNode, depth: number): void {
    this.#charge(node, depth);
    if (node.kind === 'list') for (const item of node.items) this.#chargeExpansion(item, depth + 1);
    if (node.kind !== 'map') return;
    for (const [key, { value }] of node.fields) {
      this.#characters += key.length;
      this.#chargeExpansion(value, depth + 1);
    }
  }

  #charge(node: YamlNode, depth: number): void {
    if (node.kind === 'scalar') this.#characters += node.text.length;
    if (depth > LIMITS.yamlDepth) throw new ParseFailure(this.#offset, TOO_DEEP);
    if (++this.#values > LIMITS.yamlValues || this.#characters > LIMITS.yamlCharacters) {
      throw new ParseFailure(this.#offset, TOO_LARGE);
    }
  }
}
