import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isInside } from '../load/folder.ts';
import { SourceText } from '../load/source-text.ts';
import type { Place } from '../load/yaml/place.ts';
import { parseJson } from '../load/yaml/read.ts';
import { Problems, wholeFile, type Problem } from '../model/problem.ts';
import { decodeText } from '../util/decode.ts';
import { replaceFile } from '../util/write-file.ts';
import { prependToList } from './json-edit.ts';

export const EXTENSIONS_FILE = '.vscode/extensions.json';

const UNTOUCHED = 'Mend it, and run this again. It was not changed.';

/** Adds ids that are neither listed nor unwanted. The rest of the file stays byte for byte. */
export function addRecommendations(
  folder: string,
  ids: readonly string[],
): { added: string[]; problem?: Problem } {
  const path = join(folder, EXTENSIONS_FILE);
  const bytes = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  const refuse = (message: string, at = wholeFile(EXTENSIONS_FILE), fix = UNTOUCHED) => ({
    added: [],
    problem: { ...at, severity: 'error', code: 'invalid-value', message, fix } satisfies Problem,
  });
  const existing = [path, dirname(path)].find((it) => existsSync(it));
  if (existing && !isInside(realpathSync(folder), realpathSync(existing)))
    return refuse('This is a link out of the project.');

  const found = new Problems();
  const source = new SourceText(EXTENSIONS_FILE, decodeText(bytes).text);
  const top = parseJson(source, found, { isForeign: true });
  if (!top) return { added: [], problem: found.list[0] };
  const [wanted, unwanted] = [top.at('recommendations'), top.at('unwantedRecommendations')];
  const isAbsentOr = (kind: string, { node }: Place) =>
    [undefined, 'empty', kind].includes(node?.kind);
  if (!isAbsentOr('map', top) || !isAbsentOr('list', wanted))
    return refuse(
      'This file should be an object whose "recommendations" is a list.',
      wanted.location,
    );

  const known = new Set(
    [wanted, unwanted]
      .flatMap(({ node }) => (node?.kind === 'list' ? node.items : (node ?? [])))
      .map((it) => (it.kind === 'scalar' ? it.text.toLowerCase() : '')),
  );
  const added = [...new Set(ids)].filter((id) => !known.has(id.toLowerCase()));
  if (added.length > 0) replaceFile(path, prependToList(bytes, 'recommendations', added));
  return { added };
}
