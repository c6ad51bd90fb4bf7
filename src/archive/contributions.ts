import type { Contributions, Language } from '../model/schemas/contributions.ts';
import { shorten } from '../util/text.ts';
import { isObject, objectIn, type JsonObject } from './package-json.ts';

const TEXT_LENGTH = 2000;

/** Newer manifests write a text as `{ value, original }`. */
function textOf(value: unknown): string | undefined {
  const text = isObject(value) ? value.value : value;
  return typeof text === 'string' && text.trim() ? shorten(text.trim(), TEXT_LENGTH) : undefined;
}

export const textsIn = (value: unknown): string[] =>
  [value].flat().flatMap((it) => textOf(it) ?? []);
export const objectsIn = (value: unknown): JsonObject[] => [value].flat().filter(isObject);

/** For points that map a place in the editor to a list. */
function byPlace(value: unknown): [place: string, item: JsonObject][] {
  return Object.entries(objectIn(value)).flatMap(([place, items]) =>
    objectsIn(items).map((item): [string, JsonObject] => [place, item]),
  );
}

/** What a manifest adds to an editor. A malformed part counts as absent. */
export function readContributions(manifest: JsonObject): Contributions {
  const points = objectIn(manifest.contributes);
  const name = (...values: unknown[]) => values.map(textOf).find(Boolean) ?? '';
  const themes = (
    point: string,
    kindOf: (theme: JsonObject) => Contributions['themes'][number]['kind'],
  ) =>
    objectsIn(points[point]).map((it) => ({
      label: name(it.label, it.id, it.path),
      kind: kindOf(it),
    }));
  return {
    languages: readLanguages(manifest),
    grammars: objectsIn(points.grammars).map((it) => ({
      scopeName: name(it.scopeName),
      language: textOf(it.language),
      path: name(it.path),
    })),
    settings: settingSchemasOf(manifest).map(toSetting),
    commands: objectsIn(points.commands).map((it) => ({
      id: name(it.command),
      title: name(it.title),
      category: textOf(it.category),
    })),
    keybindings: objectsIn(points.keybindings).map((it) => ({
      command: name(it.command),
      linux: textOf(it.linux) ?? textOf(it.key),
      mac: textOf(it.mac) ?? textOf(it.key),
      windows: textOf(it.win) ?? textOf(it.key),
      when: textOf(it.when),
    })),
    menus: byPlace(points.menus).map(([menu, it]) => ({
      menu,
      command: textOf(it.command),
      submenu: textOf(it.submenu),
      group: textOf(it.group),
      when: textOf(it.when),
    })),
    viewContainers: byPlace(points.viewsContainers).map(([location, it]) => ({
      id: name(it.id),
      title: name(it.title),
      location,
    })),
    views: byPlace(points.views).map(([container, it]) => ({
      id: name(it.id),
      name: name(it.name),
      container,
      isWebView: it.type === 'webview',
    })),
    customEditors: objectsIn(points.customEditors).map((it) => ({
      viewType: name(it.viewType),
      name: name(it.displayName),
      patterns: objectsIn(it.selector).flatMap((selector) => textsIn(selector.filenamePattern)),
    })),
    debuggers: objectsIn(points.debuggers).map((it) => ({
      type: name(it.type),
      label: name(it.label),
      languages: textsIn(it.languages),
    })),
    themes: [
      ...themes('themes', ({ uiTheme }) =>
        name(uiTheme).startsWith('hc') ? 'high contrast' : uiTheme === 'vs' ? 'light' : 'dark',
      ),
      ...themes('iconThemes', () => 'file icons'),
      ...themes('productIconThemes', () => 'product icons'),
    ],
    snippets: objectsIn(points.snippets).map((it) => ({
      language: textOf(it.language),
      path: name(it.path),
    })),
    activationEvents: textsIn(manifest.activationEvents),
  };
}

export function readLanguages(manifest: JsonObject): Language[] {
  return objectsIn(objectIn(manifest.contributes).languages).map((it) => ({
    id: textOf(it.id) ?? '',
    aliases: textsIn(it.aliases),
    extensions: textsIn(it.extensions),
    filenames: textsIn(it.filenames),
    filenamePatterns: textsIn(it.filenamePatterns),
    firstLine: textOf(it.firstLine),
  }));
}

/** `configuration` is one section or a list of them, and a section may hold more under `allOf`. */
export function settingSchemasOf(manifest: JsonObject): [key: string, schema: JsonObject][] {
  const within = (sections: unknown): [string, JsonObject][] =>
    objectsIn(sections).flatMap(({ properties, allOf }) => [
      ...byPlace(properties),
      ...within(allOf),
    ]);
  return within(objectIn(manifest.contributes).configuration);
}

function toSetting([key, schema]: [string, JsonObject]): Contributions['settings'][number] {
  const variants = [schema, ...objectsIn(schema.oneOf), ...objectsIn(schema.anyOf)];
  const allowed = variants.flatMap((variant) => {
    const descriptions = [variant.enumDescriptions ?? variant.markdownEnumDescriptions].flat();
    const values: unknown[] = Array.isArray(variant.enum) ? variant.enum : [];
    return values.map((value, index) => ({ value, description: textOf(descriptions[index]) }));
  });
  return {
    key,
    types: [...new Set(variants.flatMap((it) => textsIn(it.type)))],
    default: schema.default,
    allowed,
    description: textOf(schema.description) ?? textOf(schema.markdownDescription) ?? '',
    deprecation: textOf(schema.deprecationMessage) ?? textOf(schema.markdownDeprecationMessage),
  };
}
