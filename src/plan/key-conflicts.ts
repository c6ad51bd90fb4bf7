import { groupBy } from '../util/collections.ts';
import { quote } from '../util/text.ts';
import type { Chosen } from './choose.ts';
import type { Conflict } from './plan.ts';

const SYSTEMS = { linux: 'Linux', mac: 'macOS', windows: 'Windows' } as const;
const MODIFIERS = ['ctrl', 'shift', 'alt', 'meta'];

/** `Shift+Cmd+K` and `cmd+shift+k` are one stroke. */
function normalize(keys: string): string {
  const strokes = keys
    .toLowerCase()
    .replace(/\b(cmd|win)\b/g, 'meta')
    .split(/\s+/);
  return strokes
    .map((stroke) => {
      const [, held = '', key = ''] = /^((?:(?:ctrl|shift|alt|meta)[-+])*)(.*)$/.exec(stroke) ?? [];
      return [...MODIFIERS.filter((it) => held.includes(it)), key].join('+');
    })
    .join(' ');
}

/** Two bindings clash if their conditions are the same, or one has none. Others may never hold together. */
export function keyConflicts(chosen: readonly Chosen[]): Conflict[] {
  const bindings = chosen
    .flatMap(({ plugin, release }) =>
      (release.contributions?.keybindings ?? []).map((it) => ({
        ...it,
        id: plugin.id,
        when: it.when?.replace(/\s/g, ''),
      })),
    )
    // A leading minus takes a binding away.
    .filter(({ command }) => command && !command.startsWith('-'));

  const clashes = (Object.keys(SYSTEMS) as (keyof typeof SYSTEMS)[]).flatMap((system) =>
    [...groupBy(bindings, (it) => normalize(it[system] ?? ''))].flatMap(([keys, same]) => {
      const rivals = (a: (typeof same)[number], b: typeof a) =>
        a.id !== b.id && a.command !== b.command && (!a.when || !b.when || a.when === b.when);
      const involved = keys === '' ? [] : same.filter((a) => same.some((b) => rivals(a, b)));
      const uses = [...new Set(involved.map((it) => `${it.id} to ${quote(it.command)}`))].join(
        ', and by ',
      );
      const written = involved[0]?.[system];
      return written
        ? {
            system,
            text: `${quote(written)} is bound by ${uses}`,
            plugins: [...new Set(involved.map((it) => it.id))],
          }
        : [];
    }),
  );
  return [...groupBy(clashes, ({ text }) => text).values()].map((same) => {
    const where =
      same.length < 3 ? ` on ${same.map(({ system }) => SYSTEMS[system]).join(' and ')}` : '';
    return { kind: 'keybinding', plugins: same[0].plugins, message: `${same[0].text}${where}.` };
  });
}
