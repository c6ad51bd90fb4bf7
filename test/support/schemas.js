import Ajv from 'ajv';

/** A function that lists what is wrong with a value under this JSON Schema. */
export function validatorFor(schema, options = {}) {
  const validate = new Ajv({ allErrors: true, ...options }).compile(schema);
  return (value) =>
    validate(value) ? [] : validate.errors.map((it) => `${it.instancePath} ${it.message}`);
}
