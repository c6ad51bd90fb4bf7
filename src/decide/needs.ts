import { needsOf, type Need } from '../model/extensions.ts';
import type { Extension } from '../model/schemas/lock.ts';

export interface NeededExtension extends Need {
  readonly by: Extension;
}

/**
 * All that these extensions need, directly or through each other, by id in lower case. Where several
 * need one id, a dependency is kept before a pack. The ids in `without` are not followed.
 */
export function followNeeds(
  roots: Iterable<Extension>,
  extensionsWithId: (id: string) => readonly Extension[],
  without: readonly string[],
): Map<string, NeededExtension> {
  const wanted = new Map<string, NeededExtension>();
  // A set visits what is added to it while it is walked.
  const reached = new Set(roots);
  for (const by of reached) {
    for (const need of needsOf(by)) {
      const id = need.id.toLowerCase();
      if (without.includes(id)) continue;
      const known = wanted.get(id);
      if (!known || (need.isRequired && !known.isRequired)) wanted.set(id, { ...need, by });
      if (!known) for (const extension of extensionsWithId(id)) reached.add(extension);
    }
  }
  return wanted;
}

/** The fix that ends any problem with a dependency or a pack member. */
export function goWithout(id: string): string {
  return `To go without it, list ${id} under "without" in pegboard.yaml.`;
}
