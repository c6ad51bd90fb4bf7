import type { Place } from '../../load/yaml/place.ts';
import { hasErrors, type Finding, type Location, type Problems } from '../../model/problem.ts';
import { getOrInsert } from '../../util/collections.ts';
import { quote } from '../../util/text.ts';

/** The keys of an imported file that are not carried over. Each gets one warning, however many items have it. */
export class Losses {
  readonly #problems: Problems;
  readonly #places = new Map<string, { fix: string; places: Place[] }>();

  readonly #rows = new Map<string, Location[]>();
  /** The warnings about text that may name an extension, and was not read as one. */
  readonly passedOver: (Location & Finding)[] = [];

  constructor(problems: Problems) {
    this.#problems = problems;
  }

  /** Notes the key at this place, if it holds anything. */
  drop(place: Place, fix: string): void {
    const { node } = place;
    if (!node || node.kind === 'empty' || (node.kind === 'list' && node.items.length === 0)) return;
    getOrInsert(this.#places, place.key, () => ({ fix, places: [] })).places.push(place);
  }

  /** Notes a row that is about something else, such as `a row whose source is "apps"`. */
  dropRow(at: Location, kind: string): void {
    getOrInsert(this.#rows, kind, () => []).push(at);
  }

  passOver(at: Location, finding: Finding): void {
    this.#problems.warning(at, finding);
    this.passedOver.push({ ...at, ...finding });
  }

  /** What was read from an item, unless reading it reported an error. */
  unlessFaulty<Item>(read: () => Item): Item | undefined {
    const before = this.#problems.list.length;
    const item = read();
    return hasErrors(this.#problems.list.slice(before)) ? undefined : item;
  }

  report(): void {
    for (const [kind, [first, ...others]] of this.#rows)
      if (first)
        this.#problems.warning(first, {
          code: 'not-carried-over',
          message: `This is ${kind}, so it is no extension that an editor has.${others.length > 0 ? ` So are ${others.length} more.` : ''}`,
          fix: 'Leave such rows out of the export.',
        });
    for (const [key, { fix, places }] of this.#places) {
      const [first, ...others] = places;
      const lines = others.map((place) => place.location.line).join(', ');
      const more =
        others.length > 0 ? `, here or on line${others.length > 1 ? 's' : ''} ${lines}` : '';
      first?.reportKey('warning', {
        code: 'not-carried-over',
        message: `${quote(key)} is not carried over${more}.`,
        fix,
      });
    }
  }
}
