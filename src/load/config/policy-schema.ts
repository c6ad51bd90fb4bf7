import { Ajv, type ErrorObject, type Options } from 'ajv';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import * as z from 'zod';
import { normalizeWritten } from '../../model/paths.ts';
import type { Rule, Violation } from '../../model/registry.ts';
import { policySubjectSchema } from '../../model/schemas/api.ts';
import { didYouMean } from '../../util/suggest.ts';
import { quote, shorten } from '../../util/text.ts';
import type { RegistryFolder } from '../folder.ts';
import { placesUnder } from '../yaml/children.ts';
import { valueOf } from '../yaml/node.ts';
import type { Place } from '../yaml/place.ts';
import { looksLikeJson, parseJson, parseYaml } from '../yaml/read.ts';
import { unwrap } from '../yaml/zod-shape.ts';

/** Strict about keywords, because a misspelt rule would otherwise allow everything. */
const OPTIONS: Options = {
  allErrors: true,
  verbose: true,
  logger: false,
  strict: false,
  strictSchema: true,
};

/** The curator's JSON Schema as a function, or nothing once the reason has been reported. */
export function loadSchema(
  folder: RegistryFolder,
  written: string,
  at: Place,
): Rule['check'] | undefined {
  const path = normalizeWritten(written);
  if (!folder.find(path)) {
    at.error({
      code: 'missing-file',
      message: `There is no file ${quote(written)} in the registry folder.`,
      fix: 'Put the schema there and write its path relative to pegboard.yaml, without "..".',
    });
    return undefined;
  }
  const source = folder.readText(path);
  const top = source && (looksLikeJson(source) ? parseJson : parseYaml)(source, folder.problems);
  if (!top?.node) return undefined;
  const refuse = (place: Place, cause: string) => {
    place.error({
      code: 'invalid-policy',
      message: `This is not a JSON Schema that can be used: ${cause}.`,
      fix: 'Correct it. Drafts 7, 2019-09 and 2020-12 are read, without "format" and without references to other files.',
    });
  };
  if (top.node.kind !== 'map') {
    refuse(top, 'it should be an object');
    return undefined;
  }

  const { $schema: draft, ...schema } = valueOf(top.node, readBare) as Record<string, unknown>;
  const Validator = String(draft).includes('2020-12')
    ? Ajv2020
    : String(draft).includes('2019-09')
      ? Ajv2019
      : Ajv;
  const ajv = new Validator(OPTIONS).removeKeyword('$async');
  try {
    const [fault] = ajv.validateSchema(schema) === true ? [] : (ajv.errors ?? []);
    if (fault) {
      refuse(top.nearest(stepsOf(fault.instancePath)), `this value ${fault.message ?? 'is wrong'}`);
      return undefined;
    }
    const validate = ajv.compile(schema);
    checkFieldNames(top, policySubjectSchema);
    return (release) =>
      validate(release)
        ? []
        : (validate.errors ?? []).filter(isCause).map((it) => toViolation(it, top));
  } catch (error) {
    const cause = (error as Error).message.replace('strict mode: ', '');
    const keyword = /^unknown keyword: "(.*)"/.exec(cause)?.[1];
    refuse(
      findKey(top, keyword ?? (cause.startsWith('unknown format') ? 'format' : '')) ?? top,
      cause,
    );
    return undefined;
  }
}

function readBare(text: string): unknown {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(text) ? Number(text) : text;
}

function stepsOf(pointer: string): (string | number)[] {
  const steps = pointer.split('/').slice(1);
  return steps.map((it) =>
    /^\d+$/.test(it) ? Number(it) : it.replaceAll('~1', '/').replaceAll('~0', '~'),
  );
}

function findKey(place: Place, key: string): Place | undefined {
  return place.key === key
    ? place
    : placesUnder(place)
        .map((child) => findKey(child, key))
        .find(Boolean);
}

/** Warns of rules for fields that no release has, because those can never fail. */
function checkFieldNames(rule: Place, subject: z.ZodType): void {
  for (const key of ['allOf', 'anyOf', 'oneOf'])
    for (const part of placesUnder(rule.at(key))) checkFieldNames(part, subject);
  for (const key of ['if', 'then', 'else', 'not'])
    if (rule.at(key).node) checkFieldNames(rule.at(key), subject);
  if (subject instanceof z.ZodArray) checkFieldNames(rule.at('items'), unwrap(subject.element));
  if (!(subject instanceof z.ZodObject)) return;
  const fields = new Map(Object.entries<z.ZodType>(subject.shape));
  for (const property of placesUnder(rule.at('properties'))) {
    const field = fields.get(property.key);
    if (field) checkFieldNames(property, unwrap(field));
    else {
      property.reportKey('warning', {
        code: 'invalid-policy',
        message: `A release has no ${quote(property.key)} here, so this rule never applies.`,
        fix: `${didYouMean(property.key, fields.keys())}The fields are: ${[...fields.keys()].join(', ')}.`,
      });
    }
  }
}

/** Whether an Ajv error is a cause, rather than the echo of a failed `then` or of a branch that did not match. */
function isCause({ keyword, schemaPath }: ErrorObject): boolean {
  return keyword !== 'if' && !/\/((anyOf|oneOf)\/\d+|contains)\//.test(schemaPath);
}

function toViolation(error: ErrorObject, top: Place): Violation {
  const { missingProperty, allowedValues, allowedValue } = error.params as Record<string, unknown>;
  const path = [
    ...stepsOf(error.instancePath),
    ...(typeof missingProperty === 'string' ? [missingProperty] : []),
  ];
  const show = (value: unknown) => shorten(JSON.stringify(value), 200);
  const allowed = allowedValues ?? allowedValue;
  let demand =
    allowed === undefined
      ? (error.message ?? '')
      : `must be ${allowedValues ? 'one of ' : ''}${show(allowed)}`;
  if (['not', 'false schema'].includes(error.keyword)) demand = 'is not allowed';
  const value = typeof error.data === 'object' ? '' : ` ${show(error.data)}`;

  const ruleSteps = stepsOf(decodeURIComponent(error.schemaPath));
  const reasons = ruleSteps.map(
    (_, depth) => top.nearest(ruleSteps.slice(0, depth)).at('description').node,
  );
  return {
    path,
    message: `${path.join('.') || 'the release'}${missingProperty === undefined ? `${value} ${demand}` : ' is missing'}`,
    reason: reasons.findLast((node) => node?.kind === 'scalar')?.text,
    ruleAt: top.nearest(ruleSteps).location,
  };
}
