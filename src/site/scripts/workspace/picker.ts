import type { PluginRow, RegistryClient } from '../../../client.ts';
import { fold } from '../../../util/text.ts';
import { badge, h } from '../../markup.ts';
import { find, onClick, part, toDom } from '../dom.ts';
import { keyOf } from './requests.ts';

const SUGGESTIONS = 6;

/** The field that adds a plug-in: Enter takes the first suggestion, and the arrow keys reach the others. */
export function enablePicker(
  client: RegistryClient,
  isChosen: (id: string) => boolean,
  add: (request: string) => void,
): void {
  const field = find(document, '#add', HTMLInputElement);
  const list = part(document, 'suggestions');

  async function suggestions(): Promise<string[]> {
    const typed = field.value.trim();
    const [text = '', range] = typed.split('@');
    const rows = text ? await client.list().catch(() => []) : [];
    if (field.value.trim() !== typed) return [];
    const best = ranked(rows, fold(text))
      .filter(({ id }) => Boolean(range) || !isChosen(id))
      .slice(0, SUGGESTIONS);
    const requestOf = ({ id }: PluginRow) => (range ? `${id}@${range}` : id);
    list.replaceChildren(
      ...best.map((row) =>
        toDom(
          h(
            'li',
            {},
            h(
              'button',
              { type: 'button', 'data-add': requestOf(row) },
              h('strong', {}, row.displayName),
              ' ',
              row.type === 'Che Editor' && [badge('Editor'), ' '],
              h('span', { class: 'identity' }, requestOf(row)),
            ),
          ),
        ),
      ),
    );
    part(document, 'no-suggestion').hidden = best.length > 0 || rows.length === 0;
    return best.map(requestOf);
  }

  function take(request: string): void {
    field.value = '';
    field.focus();
    void suggestions();
    add(request);
  }

  field.addEventListener('input', () => void suggestions());
  field.form?.addEventListener('submit', (event) => {
    event.preventDefault();
    const typed = field.value.trim().replaceAll(',', ' ');
    void suggestions().then((found) => {
      const isExact = isChosen(typed) && !typed.includes('@');
      if (typed && field.value.trim()) take(isExact ? typed : (found[0] ?? typed));
    });
  });
  field.form?.addEventListener('keydown', (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const stops: HTMLElement[] = [field, ...list.querySelectorAll('button')];
    if (step === undefined) return;
    event.preventDefault();
    stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
  });
  onClick('add', ({ dataset }) => {
    take(dataset.add ?? '');
  });
}

/** An exact id first, then an exact name, then editors, and what is deprecated last. */
function ranked(rows: readonly PluginRow[], text: string): PluginRow[] {
  const words = text.split(/\s+/);
  const rankOf = ({ id, name, displayName, deprecated, type }: PluginRow) =>
    keyOf(id) === keyOf(text)
      ? 0
      : Number(deprecated) * 4 +
        [
          [name, displayName].map(fold).includes(text),
          type === 'Che Editor',
          fold(name).startsWith(text),
          true,
        ].indexOf(true) +
        1;
  return rows
    .filter((row) =>
      words.every((word) => fold(`${row.id} ${keyOf(row.id)} ${row.displayName}`).includes(word)),
    )
    .sort((a, b) => rankOf(a) - rankOf(b));
}
