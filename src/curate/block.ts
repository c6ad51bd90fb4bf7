import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { decide } from '../decide/decide.ts';
import { treesIn } from '../load/discover.ts';
import { RegistryFolder } from '../load/folder.ts';
import { loadRegistry } from '../load/load-registry.ts';
import { toSourceText } from '../load/read-text.ts';
import { valueOf } from '../load/yaml/node.ts';
import { parseYaml } from '../load/yaml/read.ts';
import { parsePattern, PATTERN_RULE, patternText, type Pattern } from '../model/blocks.ts';
import type { Archive } from '../model/archives.ts';
import { isInOutput } from '../decide/reasons.ts';
import { extensionKey, pluginId } from '../model/ids.ts';
import {
  hasErrors,
  Problems,
  sortProblems,
  UsageError,
  wholeFile,
  type Problem,
} from '../model/problem.ts';
import { removeUnfinishedFiles } from '../refresh/lock-files.ts';
import { resolveCatalog } from '../resolve/resolve-catalog.ts';
import { withFolderLock } from '../util/folder-lock.ts';
import type { RunOptions } from '../util/run-options.ts';
import { quote } from '../util/text.ts';
import { replaceFile } from '../util/write-file.ts';
import { listCatalog, type ListedPlugin } from './list.ts';
import { putInList, toFlow, type Item } from './yaml-edit.ts';

export interface BlockOptions extends RunOptions {
  /** Why the plug-in is blocked. The reason is published in `catalog/v1/blocked.json`. */
  readonly reason?: string;
}

export interface BlockResult {
  /** The settings file, relative to the registry. */
  readonly file: string;
  /** Absent if the settings file could not be edited. `unchanged` means that it had this block already. */
  readonly outcome?: 'written' | 'unchanged';
  /** The plug-ins that the block affects, each with the versions that it loses. */
  readonly affected: readonly (ListedPlugin & {
    readonly lost: readonly string[];
    /** Set if the review has not read some of its archives yet, so that `latest` may turn out to wait. */
    readonly isUnreviewed?: true;
  })[];
  /** Why the file could not be edited; or else the warnings that the block causes, and all errors that stop a build. */
  readonly problems: readonly Problem[];
}

/** Adds a plug-in, some of its versions or a publisher to `block`. It works on a registry that has errors, too. */
export async function block(
  path: string,
  target: string,
  options: BlockOptions = {},
): Promise<BlockResult> {
  const pattern = parsePattern(target);
  if (!pattern) throw new UsageError(`${quote(target)} does not name a plug-in. ${PATTERN_RULE}`);
  const folder = new RegistryFolder(path, new Problems());
  const top = folder.list('');
  const existing = folder.pick(top, 'pegboard.yaml');
  if (!existing && treesIn(folder, top).length === 0)
    throw new UsageError(
      `"${path}" has no plugins/ or pegboard.yaml. Name the registry with --registry.`,
    );
  const file = existing ?? 'pegboard.yaml';
  const reason = options.reason?.trim();
  const item = reason ? { id: target.trim(), reason } : target.trim();

  // This locks the registry folder and not lock/, so that a long refresh does not hold up a block.
  const outcome = await withFolderLock<Problem[] | 'written' | 'unchanged'>(path, options, () => {
    removeUnfinishedFiles(path);
    const has = folder.pick(folder.list(''), 'pegboard.yaml') !== undefined;
    const bytes = has ? readFileSync(join(path, file)) : Buffer.alloc(0);
    const edited = withBlock(file, bytes, pattern, item);
    if (Array.isArray(edited)) return Promise.resolve(edited);
    if (edited !== bytes) replaceFile(join(path, file), edited);
    return Promise.resolve(edited === bytes ? 'unchanged' : 'written');
  });
  if (Array.isArray(outcome)) return { file, affected: [], problems: outcome };
  return { file, outcome, ...(await effectOf(path, pattern, options)) };
}

/** pegboard.yaml with the block added, or the errors that prevent that. Gives `bytes` itself if nothing changes. */
function withBlock(file: string, bytes: Buffer, pattern: Pattern, item: Item): Buffer | Problem[] {
  const found = new Problems();
  const before = settingsIn(file, bytes, found);
  if (hasErrors(found.list)) return found.list;
  const items: unknown[] = [before?.block ?? []].flat().filter((it) => it !== '');
  const index = items.findIndex((it) => isSame(parsePattern(textOf(it, 'id')), pattern));
  if (index >= 0 && (typeof item === 'string' || item.reason === textOf(items[index], 'reason')))
    return bytes;

  const edited = putInList(bytes, 'block', [item], { index: index < 0 ? undefined : index });
  const after = edited && settingsIn(file, edited, found);
  const expected = { ...before, block: index < 0 ? [...items, item] : items.with(index, item) };
  const unordered = (settings: typeof before) => ({
    ...settings,
    block: new Set([settings?.block].flat().map((it) => JSON.stringify(it))),
  });
  if (edited && !hasErrors(found.list) && isDeepStrictEqual(unordered(after), unordered(expected)))
    return edited;
  return [
    {
      ...wholeFile(file),
      severity: 'error',
      code: 'invalid-value',
      message:
        '"block" is written in a form that cannot be edited without changing something else, so nothing was blocked.',
      fix: `Open the file, and make "block" a list that has the item ${toFlow(item)}.`,
    },
  ];
}

function settingsIn(
  file: string,
  bytes: Buffer,
  problems: Problems,
): Record<string, unknown> | undefined {
  const source = toSourceText(file, bytes, problems);
  const node = source && parseYaml(source, problems)?.node;
  return node?.kind === 'map' ? (valueOf(node, String) as Record<string, unknown>) : undefined;
}

function textOf(item: unknown, key: 'id' | 'reason'): string {
  const value =
    typeof item === 'string'
      ? { id: item }[key as 'id']
      : (item as Record<string, unknown> | null)?.[key];
  return typeof value === 'string' ? value : '';
}

function isSame(a: Pattern | undefined, b: Pattern): boolean {
  const keyOf = (it: Pattern) => extensionKey(patternText(it));
  return a !== undefined && keyOf(a) === keyOf(b);
}

/** What a block changes, found by resolving the registry with it and without it. */
async function effectOf(
  path: string,
  pattern: Pattern,
  { env }: RunOptions,
): Promise<Pick<BlockResult, 'affected' | 'problems'>> {
  const [found, without] = [new Problems(), new Problems()];
  // A block is urgent, so it waits for no script to be read.
  const registry = await loadRegistry(path, found, { env, scripts: 'never' });
  const earlier = { ...registry, blocks: registry.blocks.filter((it) => !isSame(it, pattern)) };
  without.list.push(...found.list);
  const before = listCatalog(earlier, resolveCatalog(earlier, decide(earlier), without));
  const decisions = decide(registry);
  const after = listCatalog(registry, resolveCatalog(registry, decisions, found));
  const isUnjudged = ({ file, facts }: Archive) =>
    file && facts && !decisions.verdicts.of(facts.sha256);
  const unreviewed = new Set(
    decisions.releases
      .filter(
        (it) =>
          registry.review !== 'none' && isInOutput(it) && it.release.archives.some(isUnjudged),
      )
      .map((it) => pluginId(it.release)),
  );

  const blockedIn = (plugin?: ListedPlugin) =>
    plugin?.withheld.filter(({ reason }) => reason === 'blocked').map(({ version }) => version) ??
    [];
  const known = new Set(without.list.map(({ message }) => message));
  return {
    affected: after
      .map((it, index) => ({
        ...it,
        lost: blockedIn(it).filter((version) => !blockedIn(before[index]).includes(version)),
        ...(unreviewed.has(it.id) && { isUnreviewed: true as const }),
      }))
      .filter(({ lost }) => lost.length > 0),
    problems: sortProblems(
      found.list.filter((it) => it.severity === 'error' || !known.has(it.message)),
    ),
  };
}
