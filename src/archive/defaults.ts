import { Ajv, type ValidateFunction } from 'ajv';
import { RE2JS } from 're2js';
import { getOrInsert } from '../util/collections.ts';
import { quote, shorten } from '../util/text.ts';
import type { JsonObject } from './package-json.ts';

const MAX_SCHEMA_LENGTH = 20_000;
const MAX_REMEMBERED = 2000;

/** Keywords that say nothing about what is valid. Without them most settings share a few schemas. */
const FOR_PEOPLE =
  /description|message|^(default|scope|order|tags|title|enumItemLabels|examples)$/i;

/** A schema's patterns are other people's, so they get an engine that cannot be made to hang. */
const regExp = Object.assign(
  (source: string) => {
    const pattern = RE2JS.compile(source);
    return { test: (text: string) => pattern.matcher(text).find(), toString: () => source };
  },
  { code: 're2js' },
);

const ajv = new Ajv({
  strict: false,
  logger: false,
  meta: false,
  validateSchema: false,
  validateFormats: false,
  addUsedSchema: false,
  code: { regExp, optimize: false },
});
const validators = new Map<string, ValidateFunction | undefined>();

/** A sentence for each default that fails its own schema. A schema that cannot be used passes. */
export function badDefaults(settings: readonly [key: string, schema: JsonObject][]): string[] {
  return settings.flatMap(([key, schema]) => {
    const validate = validatorOf(schema);
    const [error] = validate && !validate(schema.default) ? (validate.errors ?? []) : [];
    if (!error) return [];
    const value = shorten(JSON.stringify(schema.default), 60);
    return `The default of ${quote(key)}, ${value}, fails its own schema: ${shorten(`${error.instancePath || 'it'} ${error.message ?? ''}`, 200)}.`;
  });
}

function validatorOf(schema: JsonObject): ValidateFunction | undefined {
  const rules = Object.fromEntries(
    Object.entries(schema).filter(([keyword]) => !FOR_PEOPLE.test(keyword)),
  );
  const text = JSON.stringify(rules);
  // Editors follow no references in a setting, and these could run without end.
  if (text.length > MAX_SCHEMA_LENGTH || /"\$(ref|async|\w+Ref)":/.test(text)) return undefined;
  if (validators.size > MAX_REMEMBERED) validators.clear();
  return getOrInsert(validators, text, () => compile(rules));
}

function compile(rules: JsonObject): ValidateFunction | undefined {
  try {
    return ajv.compile(rules);
  } catch {
    return undefined;
  } finally {
    ajv.removeSchema();
  }
}
