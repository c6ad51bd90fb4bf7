import { parsePattern, PATTERN_RULE, publisherOf } from '../../model/blocks.ts';
import { extensionKey } from '../../model/ids.ts';
import type { Block, Selector } from '../../model/registry.ts';
import type { ConfigFile } from '../../model/schemas/config.ts';
import { quote } from '../../util/text.ts';
import type { Place } from '../yaml/place.ts';

export function readBlocks(items: ConfigFile['block'] = [], list: Place): Block[] {
  return items.flatMap((item, index) => {
    const { id, reason } = typeof item === 'string' ? { id: item, reason: undefined } : item;
    const place = typeof item === 'string' ? list.at(index) : list.at(index, 'id');
    const pattern = parsePattern(id);
    if (pattern) return { ...pattern, reason, at: place.location };
    place.error({
      code: 'invalid-id',
      message: `${quote(id)} does not name a plug-in.`,
      fix: PATTERN_RULE,
    });
    return [];
  });
}

/** Reads a list of extensions and publishers, as `allow` and a group's `only` have them. */
export function readSelectors(items: readonly string[] = [], list: Place): Selector[] {
  return items.flatMap((text, index) => {
    const place = list.at(index);
    const pattern = parsePattern(text);
    // An editor reads a key with a dot as an id, so no publisher can have one.
    if (pattern && pattern.version === undefined && !publisherOf(pattern)?.includes('.'))
      return { plugin: extensionKey(pattern.plugin), at: place.location };
    place.error({
      code: 'invalid-id',
      message: `${quote(text)} ${pattern?.version ? 'names a version' : 'is neither an extension nor a publisher'}.`,
      fix: pattern?.version
        ? `Write ${pattern.plugin} alone. To choose among its versions, host it with "pegboard add".`
        : 'Write publisher.name, or publisher.* for a whole publisher.',
    });
    return [];
  });
}
