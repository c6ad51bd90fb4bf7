import type { Devfile } from '../../model/schemas/devfile.ts';
import { didYouMean } from '../../util/suggest.ts';
import { quote } from '../../util/text.ts';
import type { Place } from '../yaml/place.ts';

/** Reports names that are used twice or not defined. A devfile is published as it is, so these stop a workspace. */
export function checkDevfileNames(
  { components, commands = [], events = {}, parent }: Devfile,
  place: Place,
): void {
  const names = components.map(({ name }) => name);
  const ids = commands.map(({ id }) => id);
  checkDistinct(names, (index) => place.at('components', index, 'name'));
  checkDistinct(ids, (index) => place.at('commands', index, 'id'));
  // What a parent defines is not known here.
  if (parent !== undefined || place.at('components').isRejected) return;

  function checkKnown(what: string, name: string, known: readonly string[], at: Place): void {
    if (known.includes(name)) return;
    at.error({
      code: 'invalid-name',
      message: `This devfile has no ${what} ${quote(name)}.`,
      fix: `${didYouMean(name, known)}Add it, or correct the name.`,
    });
  }
  for (const [index, command] of commands.entries()) {
    for (const kind of ['apply', 'exec'] as const) {
      const at = place.at('commands', index, kind, 'component');
      if (command[kind]) checkKnown('component', command[kind].component, names, at);
    }
  }
  for (const event of ['preStart', 'postStart', 'preStop', 'postStop'] as const) {
    for (const [index, id] of (events[event] ?? []).entries())
      checkKnown('command', id, ids, place.at('events', event, index));
  }
}

function checkDistinct(names: readonly string[], placeOf: (index: number) => Place): void {
  const firsts = new Map<string, number>();
  for (const [index, name] of names.entries()) {
    const first = firsts.get(name);
    if (first === undefined) firsts.set(name, index);
    else {
      placeOf(index).reject({
        code: 'duplicate-name',
        message: `The name ${quote(name)} is already used on line ${placeOf(first).location.line}.`,
        fix: 'Rename one of the two.',
      });
    }
  }
}
