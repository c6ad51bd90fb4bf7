import type { Catalog } from '../model/catalog.ts';
import { groupBy } from '../model/collections.ts';
import { pluginKey } from '../model/ids.ts';
import type { Problems } from '../model/problem.ts';
import type { Pin, Registry } from '../model/registry.ts';
import { compareText } from '../model/text.ts';
import { findBlocked } from './blocks.ts';
import { toPlugin } from './latest.ts';
import { linkSuccessors } from './successors.ts';

export function resolveCatalog(registry: Registry, problems: Problems): Catalog {
  const blocked = findBlocked(registry, problems);
  const entriesByPlugin = groupBy(
    registry.entries.filter((entry) => !blocked.has(entry.release)),
    (entry) => pluginKey(entry.release),
  );

  const pins = new Map<string, Pin>();
  for (const pin of registry.pins) {
    const key = pluginKey(pin.release);
    if (!entriesByPlugin.has(key) || pins.has(key)) continue;
    if (!blocked.has(pin.release)) pins.set(key, pin);
    else {
      problems.warning(pin.at, {
        code: 'blocked-pin',
        message: `Version ${pin.release.version} is blocked, so this pin is ignored.`,
        fix: 'Pin another version, or delete this file to use the highest that is allowed.',
      });
    }
  }

  const plugins = [...entriesByPlugin]
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, entries]) => toPlugin(entries, pins.get(key), problems));
  return { settings: registry.settings, plugins: linkSuccessors(plugins, registry, problems) };
}
