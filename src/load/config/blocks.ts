import { parsePattern, PATTERN_RULE } from '../../model/blocks.ts';
import type { Block } from '../../model/registry.ts';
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
