import type { Changes } from '../../model/schemas/contributions.ts';
import { count } from '../../util/text.ts';
import { code, h, joined, type Markup } from '../markup.ts';

const NAMES_SHOWN = 30;

/** One line on what a release changed, which opens to the names. Nothing if none of it did. */
export function changesTree({
  since,
  settings,
  commands,
  dependencies,
  engine,
  images,
}: Changes): Markup | undefined {
  const parts = Object.entries({
    setting: settings,
    command: commands,
    dependency: dependencies,
    image: images,
  }).flatMap(([noun, delta]) => {
    if (!delta) return [];
    const { added, removed, changed } = delta;
    if (noun === 'image' && added.length === 1 && removed.length === 1)
      return { phrase: 'another image', names: [...removed, ...added], separator: ' → ' };
    return Object.entries({ added, removed, changed })
      .filter(([, names]) => names.length > 0)
      .map(([verb, names]) => ({
        phrase: `${count(names.length, noun).replace(/ys$/, 'ies')} ${verb}`,
        names,
        separator: ', ',
      }));
  });
  if (engine)
    parts.push({
      phrase: 'another editor version',
      names: [engine.from ?? '*', engine.to ?? '*'],
      separator: ' → ',
    });
  if (parts.length === 0) return undefined;

  const lines = parts.map(({ phrase, names, separator }) =>
    h(
      'li',
      {},
      `${phrase}: `,
      joined(names.slice(0, NAMES_SHOWN).map(code), separator),
      names.length > NAMES_SHOWN && ' and more',
    ),
  );
  return h(
    'details',
    { class: 'changes' },
    h('summary', {}, `Since ${since}: ${parts.map(({ phrase }) => phrase).join(', ')}`),
    h('ul', {}, lines),
  );
}
