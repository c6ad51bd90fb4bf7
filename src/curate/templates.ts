import { readPackaged } from '../util/installation.ts';

/** A file of `templates/`, with each `__NAME__` filled in. */
export function fillTemplate(
  name: string,
  values: Readonly<Partial<Record<string, string>>>,
): string {
  return readPackaged(`templates/${name}`).replace(
    /__([A-Z]+)__/g,
    (whole, key: string) => values[key] ?? whole,
  );
}
