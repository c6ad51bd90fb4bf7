import type { Group } from '../../model/registry.ts';
import type { ConfigFile } from '../../model/schemas/config.ts';
import { keysOf } from '../yaml/children.ts';
import { Place } from '../yaml/place.ts';
import { readSelectors } from './blocks.ts';
import { readDuration, readNames } from './values.ts';

export function readGroups(written: ConfigFile['groups'] = {}, parent: Place): Group[] {
  return readNames(written, parent).map(({ name, value: { ahead, only }, place }) => {
    // An empty value must not give a contractor everything.
    const keys = keysOf(place);
    const hasOnly = keys.includes('only');
    // What is no mapping, or has an unknown key, has been reported.
    const isEmpty =
      place.node?.kind === 'map' && ahead === undefined && keys.every((it) => it === 'ahead');
    if (hasOnly ? !only?.length : isEmpty)
      (hasOnly ? place.at('only') : place).reportKey('error', {
        code: 'missing-field',
        message: `The group ${name} ${hasOnly ? 'has nothing under "only"' : 'has neither "ahead" nor "only"'}.`,
        fix: hasOnly
          ? 'List what it gets, such as [acme.*, redhat.java].'
          : 'Write "ahead: 7d" for a pilot, or "only: [acme.*]" for a subset.',
      });
    return {
      name,
      ahead: readDuration(ahead, place.at('ahead'), 1) ?? 0,
      only: hasOnly ? readSelectors(only, place.at('only')) : undefined,
    };
  });
}
