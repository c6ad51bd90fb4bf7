import * as z from 'zod';

export function isOptional(schema: z.core.$ZodType): boolean {
  return schema instanceof z.ZodOptional;
}

/** The schema of the value itself, without "may be absent" around it. */
export function unwrap(schema: z.core.$ZodType): z.ZodType {
  const wraps =
    schema instanceof z.ZodOptional ||
    schema instanceof z.ZodNullable ||
    schema instanceof z.ZodDefault;
  return wraps ? unwrap(schema.unwrap()) : (schema as z.ZodType);
}
