import * as z from 'zod';

interface SchemaField {
  readonly field: z.ZodType;
  /** The field's schema without `optional`, `nullable` or `default`. */
  readonly value: z.ZodType;
  readonly isOptional: boolean;
  readonly hasDefault: boolean;
}

const shapes = new WeakMap<z.ZodObject, ReadonlyMap<string, SchemaField>>();

/** The fields of an object schema, worked out once for each schema and not for each file. */
export function fieldsOf(schema: z.ZodObject): ReadonlyMap<string, SchemaField> {
  const describe = (field: z.ZodType): SchemaField => ({
    field,
    value: unwrap(field),
    isOptional: field instanceof z.ZodOptional,
    hasDefault: field instanceof z.ZodDefault,
  });
  const fields =
    shapes.get(schema) ??
    new Map(Object.entries<z.ZodType>(schema.shape).map(([key, field]) => [key, describe(field)]));
  shapes.set(schema, fields);
  return fields;
}

/** The schema of the value itself, without "may be absent" around it. */
export function unwrap(schema: z.core.$ZodType): z.ZodType {
  const wraps =
    schema instanceof z.ZodOptional ||
    schema instanceof z.ZodNullable ||
    schema instanceof z.ZodDefault;
  return wraps ? unwrap(schema.unwrap()) : (schema as z.ZodType);
}
