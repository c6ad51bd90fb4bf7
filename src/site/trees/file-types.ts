import { paths } from '../../model/paths.ts';
import type { FileType } from '../../model/schemas/api.ts';
import { code, h, joined, muted, table, type Markup } from '../markup.ts';

const PLUGINS_SHOWN = 12;

/** `guesses` are the languages that unread plug-ins are named after. */
export function fileTypesTree(
  types: readonly FileType[],
  guesses: readonly FileType[],
  root: string,
): Markup {
  function link(id: string): Markup {
    const [publisher = '', name = ''] = id.split('/');
    return h('li', {}, h('a', { href: root + paths.pluginPage({ publisher, name }) }, id));
  }
  const rowsOf = (list: readonly FileType[]) =>
    list.map(({ name, extensions, filenames, filenamePatterns, firstLines, plugins }) => [
      h('strong', {}, name),
      [
        joined([...extensions, ...filenames, ...filenamePatterns].map(code)),
        firstLines.length > 0 && muted('Also by its first line'),
      ],
      [
        h('ul', {}, plugins.slice(0, PLUGINS_SHOWN).map(link)),
        plugins.length > PLUGINS_SHOWN &&
          h(
            'details',
            {},
            h('summary', {}, `${plugins.length - PLUGINS_SHOWN} more`),
            h('ul', {}, plugins.slice(PLUGINS_SHOWN).map(link)),
          ),
      ],
    ]);
  return h(
    'div',
    { class: 'file-types' },
    table('File types', ['Language', 'Files', 'Plug-ins'], rowsOf(types)),
    table('Guesses', ['Language', 'Files', 'Guessed from the name'], rowsOf(guesses)),
  );
}
