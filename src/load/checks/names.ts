import type { EnvVariable } from '../../model/schemas/spec.ts';
import { quote } from '../../util/text.ts';
import type { Place } from '../yaml/place.ts';

/** Checks the name of a container, volume or endpoint. A warning is enough: the devfile gets a corrected name. */
export function checkName(name: string | undefined, place: Place): void {
  if (!name || /^[-.\w]+$/.test(name)) return;
  place.warning({
    code: 'invalid-name',
    message: `${quote(name)} has characters that Kubernetes does not allow in a name.`,
    fix: 'Use only small letters, digits and "-".',
  });
}

export function checkEnv(variables: readonly EnvVariable[] = [], place: Place): void {
  const names = variables.map(({ name }, index) => [name, place.at(index, 'name')] as const);
  for (const [name, at] of names) {
    if (/^[-._a-zA-Z][-.\w]*$/.test(name)) continue;
    at.warning({
      code: 'invalid-name',
      message: `${quote(name)} is not a portable name for an environment variable.`,
      fix: 'Use letters, digits and "_", and do not start with a digit.',
    });
  }
  checkUnique('variable', names);
}

export function checkUnique(
  what: string,
  names: readonly (readonly [name: string | undefined, place: Place])[],
): void {
  const seen = new Map<string, Place>();
  for (const [name, place] of names) {
    if (!name) continue;
    const earlier = seen.get(name);
    if (!earlier) seen.set(name, place);
    else {
      place.warning({
        code: 'duplicate-name',
        message: `The ${what} ${quote(name)} is already used on line ${earlier.location.line}.`,
        fix: 'Change or remove one of the two.',
      });
    }
  }
}
