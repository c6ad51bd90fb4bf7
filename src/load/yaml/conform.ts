import * as z from 'zod';
import { didYouMean, nearest } from '../../util/suggest.ts';
import { quote } from '../../util/text.ts';
import { valueOf, type YamlNode } from './node.ts';
import type { Place } from './place.ts';
import { reportUnknownKey } from './unknown-keys.ts';
import { fieldsOf, unwrap } from './zod-shape.ts';

const TRUE = /^(true|yes|on|y|1)$/i;
const FALSE = /^(false|no|off|n|0)$/i;

/**
 * Reads what is written at `place` as the schema says, and reports all that does not fit. The result
 * always has the schema's shape, with placeholders for rejected values, so that later checks can run.
 * Unknown keys stay on their objects.
 */
export function conform<Schema extends z.ZodType>(place: Place, schema: Schema): z.output<Schema> {
  return read(place, unwrap(schema)) as z.output<Schema>;
}

function read(place: Place, schema: z.ZodType): unknown {
  if (schema instanceof z.ZodUnion) return read(place, optionFor(place, schema));
  if (schema instanceof z.ZodObject) return readObject(place, schema);
  if (schema instanceof z.ZodRecord) return readRecord(place, unwrap(schema.valueType));
  if (schema instanceof z.ZodArray) return readList(place, unwrap(schema.element));

  const { node } = place;
  if (node?.kind !== 'scalar') {
    rejectShape(place, 'a single value', 'If it is text that starts with "[" or "{", quote it.');
    return placeholderFor(schema);
  }
  const result = schema.safeParse(scalarFor(schema, node.text));
  if (result.success) return result.data;
  place.reject({
    code: 'invalid-value',
    message: `${quote(node.text)} is not a valid ${quote(place.key)}.`,
    fix: fixFor(schema, node.text, result.error),
  });
  return placeholderFor(schema);
}

/** A union is a short form as text and a long one with keys, in that order. */
function optionFor({ node }: Place, { options }: z.ZodUnion): z.ZodType {
  return options.at(node?.kind === 'scalar' || node?.kind === 'empty' ? 0 : -1) as z.ZodType;
}

function readObject(place: Place, schema: z.ZodObject): Record<string, unknown> {
  const { node } = place;
  if (node?.kind !== 'map') {
    const [example = 'key'] = Object.keys(schema.shape);
    rejectShape(place, 'keys with values', `Write them as "${example}: …", one to a line.`);
  }
  const fields = node?.kind === 'map' ? node.fields : new Map<string, never>();
  const shape = fieldsOf(schema);
  const pairs: [string, unknown][] = [];

  for (const [key, { field, value, isOptional, hasDefault }] of shape) {
    if (isWritten(fields.get(key)?.value, isOptional))
      pairs.push([key, read(place.at(key), value)]);
    else if (hasDefault) pairs.push([key, field.parse(undefined)]);
    else if (!isOptional) {
      const unknownKeys = [...fields.keys()].filter((other) => !shape.has(other));
      rejectMissing(place.at(key), field, nearest(key, unknownKeys));
      pairs.push([key, read(place.at(key), value)]);
    }
  }
  for (const [key, { value }] of fields) {
    if (shape.has(key)) continue;
    reportUnknownKey(place.at(key), schema);
    pairs.push([key, valueOf(value, readUntyped)]);
  }
  // Unlike assignment, this keeps a key named __proto__ as data.
  return Object.fromEntries(pairs);
}

/** A mapping whose keys are the author's own. */
function readRecord(place: Place, value: z.ZodType): Record<string, unknown> {
  const { node } = place;
  if (node?.kind !== 'map') {
    rejectShape(place, 'keys with values', 'Write them as "name: …", one to a line.');
    return {};
  }
  return Object.fromEntries(
    [...node.fields.keys()].map((key) => [key, read(place.at(key), value)]),
  );
}

/** Blank text in an optional field means the same as leaving the field out. */
function isWritten(node: YamlNode | undefined, isOptional: boolean): boolean {
  if (node?.kind === 'scalar') return node.text.trim() !== '' || !isOptional;
  return node !== undefined && node.kind !== 'empty';
}

function readList(place: Place, element: z.ZodType): unknown[] {
  const { node } = place;
  if (node?.kind === 'list') return node.items.map((_, index) => read(place.at(index), element));

  // "a b" or "a,b" could be one item or two, so only a lone word or mapping becomes a list.
  const isOneItem = node?.kind === 'map' || (node?.kind === 'scalar' && !/[\s,]/.test(node.text));
  if (isOneItem) return [read(place.at(0), element)];
  rejectShape(place, 'a list', 'Put each item on its own line, after "- ".');
  return [];
}

function scalarFor(schema: z.ZodType, text: string): unknown {
  const word = text.trim();
  if (schema instanceof z.ZodNumber) return /^[-+]?\d+(\.\d+)?$/.test(word) ? Number(word) : text;
  if (schema instanceof z.ZodBoolean) return TRUE.test(word) || (FALSE.test(word) ? false : text);
  if (schema instanceof z.ZodEnum) {
    const squash = (value: unknown) => String(value).toLowerCase().replace(/\s/g, '');
    return schema.options.find((option) => squash(option) === squash(text)) ?? text;
  }
  return text;
}

function placeholderFor(schema: z.ZodType): unknown {
  if (schema instanceof z.ZodNumber) return NaN;
  if (schema instanceof z.ZodBoolean) return false;
  return schema instanceof z.ZodEnum ? schema.options[0] : '';
}

function fixFor(schema: z.ZodType, text: string, error: z.ZodError): string {
  if (schema instanceof z.ZodBoolean) return 'Write true or false.';
  if (schema instanceof z.ZodString) return 'Give it a value.';
  if (!(schema instanceof z.ZodEnum)) return error.issues[0]?.message ?? 'Correct it.';
  const options = schema.options.map(String);
  return `${options.length > 1 ? didYouMean(text, options) : ''}Write ${listOf(options)}.`;
}

function listOf(options: readonly string[]): string {
  return new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(options.map(quote));
}

function rejectShape(place: Place, expected: string, fix: string): void {
  const { node, key } = place;
  const subject = key ? quote(key) : 'This file';
  if (node?.kind === 'empty' && key) {
    place.reject({
      code: 'invalid-value',
      message: `${subject} has an empty item.`,
      fix: 'Fill it in, or remove its line.',
    });
    return;
  }
  const found = { empty: 'nothing', scalar: 'text', list: 'a list', map: 'keys with values' };
  place.reject({
    code: 'invalid-value',
    message: `${subject} should hold ${expected}, but holds ${found[node?.kind ?? 'empty']}.`,
    fix:
      node?.kind === 'scalar' && node.text.includes(':\u00a0')
        ? 'Replace the no-break space after the colon with a plain one.'
        : fix,
  });
}

function rejectMissing(place: Place, field: z.ZodType, misspelt: string | undefined): void {
  const schema = unwrap(field);
  const examples = (schema instanceof z.ZodEnum ? schema.options : field.meta()?.examples) as
    string[] | undefined;
  const example = examples ? ` For example: ${listOf(examples)}.` : '';
  place.reject({
    code: 'missing-field',
    message: `${quote(place.key)} is ${place.node ? 'empty' : 'missing'}.`,
    fix: misspelt
      ? `Rename ${quote(misspelt)} to ${quote(place.key)}.`
      : `Add it. ${field.description ?? ''}`.trimEnd() + example,
  });
}

/** With no schema to ask, a scalar is a number or boolean only if that loses none of its text. */
function readUntyped(text: string): unknown {
  if (/^(true|false)$/i.test(text)) return TRUE.test(text);
  const number = Number(text);
  return Number.isFinite(number) && String(number) === text ? number : text;
}
