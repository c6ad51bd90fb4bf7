import { dirname } from 'node:path';
import { listFiles, readJson, readYaml } from './files.js';
import { validatorFor } from './schemas.js';
import { data } from './shared-data.js';

const devfileErrors = validatorFor(readJson(data('devfile-2.1.0.schema.json')), {
  strict: false,
  unicodeRegExp: false,
});

function validate(out, pattern, errorsOf) {
  const files = listFiles(out).filter((path) => pattern.test(path));
  const errors = files.flatMap((path) => errorsOf(path).map((error) => `${path}: ${error}`));
  return { checked: files.length, errors };
}

export function validateDevfiles(out) {
  return validate(out, /\/devfile\.yaml$/, (path) => devfileErrors(readYaml(out, path)));
}

/** Each file against the published schema that it names. */
export function validateCatalog(out) {
  const validators = {};
  return validate(out, /^catalog\/v1\/(index\.json|plugins\/)/, (path) => {
    const value = readJson(out, path);
    validators[value.$schema] ??= validatorFor(readJson(out, dirname(path), value.$schema));
    return validators[value.$schema](value);
  });
}
