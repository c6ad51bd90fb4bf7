import { distance } from 'fastest-levenshtein';
import { pluginId, pluginKey, type PluginName } from '../../model/ids.ts';
import type { Finding } from '../../model/problem.ts';

/** From this length on, two publishers seldom choose one name by chance. */
const DISTINCTIVE_NAME = 12;

/** A name as it looks at a glance: `I`, `l` and `1` are alike, so are `O` and `0`, and punctuation is dropped. */
function shapeOf(text: string): string {
  return text
    .toLowerCase()
    .replace(/[-_.]/g, '')
    .replace(/[i1]/g, 'l')
    .replaceAll('0', 'o')
    .replaceAll('rn', 'm')
    .replaceAll('vv', 'w');
}

function isTypoOf(a: string, b: string): boolean {
  const length = Math.min(a.length, b.length);
  const sorted = (text: string) => text.split('').sort().join('');
  if (length < 4 || Math.abs(a.length - b.length) > 2) return a === b;
  return distance(a, b) <= (length >= 8 || sorted(a) === sorted(b) ? 2 : 1);
}

/** Makes a function that warns if a new id looks like a known one, as `rnicrosoft` does like `microsoft`. */
export function lookalikesOf(
  known: Iterable<PluginName>,
): (added: PluginName) => Finding | undefined {
  const toShapes = (plugin: PluginName) => ({
    plugin,
    publisher: shapeOf(plugin.publisher),
    name: shapeOf(plugin.name),
  });
  const shapes = [...known].map(toShapes);
  const keys = new Set(shapes.map(({ plugin }) => pluginKey(plugin)));
  return (added) => {
    if (keys.has(pluginKey(added))) return undefined;
    const own = toShapes(added);
    const imitated = shapes.find(({ plugin, publisher, name }) => {
      const isSameName = name === own.name;
      // One publisher's plug-ins often have similar names, and no one else can add to them.
      if (plugin.publisher.toLowerCase() === added.publisher.toLowerCase()) return isSameName;
      if (publisher === own.publisher) return true;
      if (isSameName && name.length >= DISTINCTIVE_NAME) return true;
      return isTypoOf(publisher, own.publisher) && isTypoOf(name, own.name);
    });
    return (
      imitated && {
        code: 'lookalike-id',
        message: `${pluginId(added)} looks like ${pluginId(imitated.plugin)}, which the registry has. Malicious extensions often imitate a known id.`,
        fix: `Make sure that it is the one you mean. If it is not, run "pegboard remove ${pluginId(added)}".`,
      }
    );
  };
}
