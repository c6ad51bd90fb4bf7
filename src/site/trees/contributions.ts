import type { Contributions } from '../../model/schemas/contributions.ts';
import { shorten } from '../../util/text.ts';
import { badge, code, h, joined, muted, table, type Child, type Markup } from '../markup.ts';

interface ContributionTable {
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Child[])[];
  /** Default: one for each row. */
  readonly amount?: number;
}

/** With no more rows than this in all, every table starts open. */
const OPEN_UP_TO = 12;
const VALUE_LENGTH = 200;

/** A folded table for each kind of contribution. Nothing if there is none. */
export function contributionsTree(contributions: Contributions): Markup | undefined {
  const kinds = Object.entries(kindsOf(contributions)).filter(([, { rows }]) => rows.length > 0);
  const isOpen = kinds.flatMap(([, { rows }]) => rows).length <= OPEN_UP_TO;
  const folds = kinds.map(([name, { title, columns, rows, amount = rows.length }]) =>
    h(
      'details',
      { 'data-kind': name, open: isOpen ? '' : undefined },
      h('summary', {}, title, ' ', h('span', { class: 'count' }, String(amount))),
      table(title, columns, rows),
    ),
  );
  return kinds.length > 0 ? h('div', { class: 'panel folds' }, folds) : undefined;
}

const codes = (texts: readonly string[]) => joined(texts.map(code));
const value = (it: unknown) =>
  code(it === undefined ? undefined : shorten(JSON.stringify(it), VALUE_LENGTH));

/** Descriptions are Markdown. Their code spans are kept, and a link leaves its text. */
function prose(text: string): Child[] {
  return text
    .replace(/\[([^[\]]*)\]\([^()]*\)/g, '$1')
    .split(/`#?([^`]*?)#?`/)
    .map((piece, index) => (index % 2 === 1 ? code(piece) : piece));
}

function kindsOf(all: Contributions): Record<string, ContributionTable> {
  const titles = new Map(all.commands.map(({ id, title }) => [id, title]));
  const command = (id: string) => [titles.has(id) && h('p', {}, titles.get(id)), code(id)];
  return {
    languages: {
      title: 'Languages',
      columns: ['Language', 'Files', 'First line'],
      rows: all.languages.map((it) => [
        [h('p', {}, it.aliases[0]), code(it.id)],
        codes([...it.extensions, ...it.filenames, ...it.filenamePatterns]),
        code(it.firstLine),
      ]),
    },
    settings: {
      title: 'Settings',
      columns: ['Setting', 'Description'],
      rows: all.settings.map(settingRow),
    },
    commands: {
      title: 'Commands',
      columns: ['Command', 'Id'],
      rows: all.commands.map((it) => [[it.category && `${it.category}: `, it.title], code(it.id)]),
    },
    keybindings: {
      title: 'Key bindings',
      columns: ['Command', 'Keys', 'When'],
      rows: all.keybindings.map((it) => [command(it.command), keysOf(it), code(it.when)]),
    },
    menus: {
      title: 'Menu items',
      columns: ['Menu', 'Item', 'When'],
      rows: all.menus.map((it) => [
        code(it.menu),
        it.submenu ? [code(it.submenu), ' ', badge('Submenu')] : command(it.command ?? ''),
        code(it.when),
      ]),
    },
    views: viewsOf(all),
    customEditors: {
      title: 'Custom editors',
      columns: ['Editor', 'Files'],
      rows: all.customEditors.map((it) => [
        [h('p', {}, it.name), code(it.viewType)],
        codes(it.patterns),
      ]),
    },
    debuggers: {
      title: 'Debuggers',
      columns: ['Debugger', 'Type', 'Languages'],
      rows: all.debuggers.map((it) => [it.label, code(it.type), codes(it.languages)]),
    },
    grammars: {
      title: 'Grammars',
      columns: ['Scope', 'Language'],
      rows: all.grammars.map((it) => [code(it.scopeName), code(it.language)]),
    },
    themes: {
      title: 'Themes',
      columns: ['Theme', 'Kind'],
      rows: all.themes.map((it) => [it.label, it.kind]),
    },
    snippets: {
      title: 'Snippets',
      columns: ['Language', 'File'],
      rows: all.snippets.map((it) => [code(it.language) ?? 'Any', code(it.path)]),
    },
    activationEvents: {
      title: 'Activation events',
      columns: ['It starts on'],
      rows: all.activationEvents.map((it) => [code(it)]),
    },
  };
}

function settingRow(setting: Contributions['settings'][number]): Child[] {
  const { key, types, allowed, description, deprecation } = setting;
  const isExplained = allowed.some((it) => it.description);
  return [
    [
      h('strong', {}, code(key)),
      muted(
        joined(
          [
            types.join(' or '),
            setting.default !== undefined && ['default ', value(setting.default)],
          ].filter(Boolean),
          ', ',
        ),
      ),
    ],
    [
      deprecation && h('p', {}, badge('Deprecated', 'warn'), ' ', prose(deprecation)),
      description && h('p', {}, prose(description)),
      isExplained
        ? h(
            'ul',
            {},
            allowed.map((it) =>
              h('li', { class: 'muted' }, value(it.value), ' ', prose(it.description ?? '')),
            ),
          )
        : allowed.length > 0 &&
          muted(
            'One of ',
            joined(
              allowed.map((it) => value(it.value)),
              ', ',
            ),
          ),
    ],
  ];
}

/** One line for each distinct binding, with the systems that have it unless all do. */
function keysOf({ linux, mac, windows }: Contributions['keybindings'][number]): Child[] {
  const systems = Object.entries({ Linux: linux, Windows: windows, macOS: mac });
  return [...new Set([linux, windows, mac])].map((keys) => {
    const names = systems.filter(([, own]) => own === keys).map(([name]) => name);
    const strokes = keys?.split(/\s+/).map((stroke) => h('kbd', {}, stroke));
    return (
      strokes &&
      h(
        'p',
        {},
        joined(strokes, ' then '),
        names.length < 3 && h('span', { class: 'muted' }, ` ${names.join(', ')}`),
      )
    );
  });
}

/** Each container with its views, the editor's own containers included. */
function viewsOf({ viewContainers, views }: Contributions): ContributionTable {
  const foreign = [...new Set(views.map((it) => it.container))].filter(
    (id) => !viewContainers.some((it) => it.id === id),
  );
  const inside = (id: string) =>
    h(
      'ul',
      {},
      views
        .filter((it) => it.container === id)
        .map((it) =>
          h('li', {}, joined([it.name, code(it.id), it.isWebView && badge('Web view')])),
        ),
    );
  return {
    title: 'Views and their containers',
    columns: ['Container', 'Views'],
    rows: [
      ...viewContainers.map((it) => [
        [h('p', {}, it.title), muted(code(it.id), ` in ${it.location}`)],
        inside(it.id),
      ]),
      ...foreign.map((id) => [code(id), inside(id)]),
    ],
    amount: views.length + viewContainers.length,
  };
}
