import {
  extensionKey,
  pluginKey,
  spellingsOf,
  type PluginName,
  type Reference,
} from '../model/ids.ts';
import { UsageError } from '../model/problem.ts';
import { getOrInsert } from '../util/collections.ts';
import { didYouMean } from '../util/suggest.ts';
import { quote } from '../util/text.ts';

/** Finds plug-ins as `publisher/name` or `publisher.name`, in any letter case. */
export class PluginLookup<Item extends PluginName> {
  readonly #bySpelling = new Map<string, Item[]>();

  constructor(items: Iterable<Item>) {
    for (const item of items) {
      for (const spelling of spellingsOf(item))
        getOrInsert(this.#bySpelling, spelling, () => []).push(item);
    }
  }

  findAll(text: string): readonly Item[] {
    return this.#bySpelling.get(text.toLowerCase()) ?? [];
  }

  spellings(): Iterable<string> {
    return this.#bySpelling.keys();
  }
}

/** Whether two references may name the same plug-in. */
export function samePlugin(a: Reference, b: Reference): boolean {
  return extensionKey(a.plugin) === extensionKey(b.plugin);
}

/** A "Did you mean" hint for a mistyped id, which is spelt as that id is: `acme.tool` or `acme/tool`. */
export function suggestPlugin(text: string, plugins: readonly PluginName[]): string {
  return didYouMean(text, plugins.map(text.includes('/') ? pluginKey : extensionKey));
}

/** Finds an assembly or a group that a command names. `key` is where pegboard.yaml lists those. */
export function findNamed<Item extends { readonly name: string }>(
  items: readonly Item[],
  name: string,
  kind: string,
  key: string,
): Item {
  const found = items.find((it) => it.name === name.toLowerCase());
  if (found) return found;
  const names = items.map((it) => it.name);
  const choices =
    names.length > 0
      ? `${didYouMean(name, names)}It has: ${names.join(', ')}.`
      : `Add it under "${key}".`;
  throw new UsageError(`pegboard.yaml has no ${kind} ${quote(name)}. ${choices}`);
}
