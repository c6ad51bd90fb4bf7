// What editors may install from their own marketplace. A block or an advisory wins over it.
import { selects } from '../model/blocks.ts';
import type { Blocked, Catalog } from '../model/catalog.ts';
import { extensionKey, splitExtensionId } from '../model/ids.ts';
import type { Registry } from '../model/registry.ts';

/** An allow list names a publisher without the `.*`. */
const toRuleKey = (id: string) => id.replace(/\.\*$/, '');

export function isAllowed({ allow }: Pick<Registry, 'allow'>, id: string): boolean {
  return selects(
    allow.map((it) => it.plugin),
    id,
  );
}

/**
 * What an editor's allow list says of each id and publisher under `allow`. The list cannot say "all versions but
 * these", so an extension with a blocked version is denied whole. Callers let hosted extensions override this.
 */
export function allowRules(
  allowed: readonly string[],
  { records, publishers }: Blocked,
): Map<string, boolean> {
  const rules = new Map(
    allowed.map((id) => [toRuleKey(id), !publishers.includes(splitExtensionId(id).publisher)]),
  );
  // To an editor, "microsoft" stands for all of Microsoft's publishers, whatever their ids.
  const isReached = (id: string) => selects(allowed, id) || allowed.includes('microsoft.*');
  for (const id of records.flatMap((it) => [extensionKey(it.id), ...(it.extensions ?? [])]))
    if (!id.endsWith('*') && isReached(id)) rules.set(id, false);
  return rules;
}

/** The items of `allow` that no block or advisory takes back. */
export function allowedInEffect({ allowed = [], blocked }: Catalog): string[] {
  const rules = allowRules(allowed, blocked);
  return allowed.filter((id) => rules.get(toRuleKey(id)));
}
