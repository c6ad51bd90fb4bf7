import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { applyEdits, modify, stripComments } from 'jsonc-parser';
import { isInside } from '../load/folder.ts';
import { SourceText } from '../load/source-text.ts';
import { parseJson } from '../load/yaml/read.ts';
import { decodeText } from '../model/decode.ts';
import { Problems, wholeFile, type Problem } from '../model/problem.ts';

export const EXTENSIONS_FILE = '.vscode/extensions.json';

const EMPTY = '{\n  "recommendations": []\n}\n';
const UNTOUCHED = 'Mend it, and run this again. It was not changed.';

/** Adds ids that are neither listed nor unwanted. Comments, other keys and line ends stay as they are. */
export function addRecommendations(
  folder: string,
  ids: readonly string[],
): { added: string[]; problem?: Problem } {
  const path = join(folder, EXTENSIONS_FILE);
  const bytes = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  const { text: written, guess } = decodeText(bytes);
  const source = new SourceText(EXTENSIONS_FILE, written);
  const refuse = (message: string, at = wholeFile(EXTENSIONS_FILE), fix = UNTOUCHED) => ({
    added: [],
    problem: { ...at, severity: 'error', code: 'invalid-value', message, fix } satisfies Problem,
  });
  const existing = [path, dirname(path)].find((it) => existsSync(it));
  if (existing && !isInside(realpathSync(folder), realpathSync(existing)))
    return refuse('This is a link out of the project.');
  if (guess)
    return refuse(
      'This file is not UTF-8, so its comments would be garbled.',
      source.locate(guess.offset),
    );

  // Only comments, or nothing, is how an editor leaves a new file.
  const isBlank = stripComments(written).trim() === '';
  let text = isBlank ? written.trimEnd().replace(/.$/, '$&\n') + EMPTY : written;
  const found = new Problems();
  const top = parseJson(new SourceText(EXTENSIONS_FILE, text), found);
  if (!top || found.list[0]) return { added: [], problem: found.list[0] };
  const [wanted, unwanted] = [top.at('recommendations'), top.at('unwantedRecommendations')];
  if (top.node?.kind !== 'map' || (wanted.node && wanted.node.kind !== 'list'))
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
  if (added.length === 0) return { added };
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = {
    insertSpaces: !indent.startsWith('\t'),
    tabSize: indent.length,
    eol: '\n',
  };
  // At the start of the list, because at its end a new item would take the last one's comment.
  for (const id of added.toReversed()) {
    text = applyEdits(
      text,
      modify(text, ['recommendations', 0], id, { formattingOptions, isArrayInsertion: true }),
    );
  }
  replaceFile(path, bytes.includes('\r') ? text.replaceAll('\n', '\r\n') : text);
  return { added };
}

function replaceFile(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  const target = existsSync(path) ? realpathSync(path) : path;
  const unfinished = `${target}.${process.pid}.tmp`;
  try {
    writeFileSync(unfinished, text, {
      flag: 'wx',
      mode: statSync(target, { throwIfNoEntry: false })?.mode,
    });
    renameSync(unfinished, target);
  } finally {
    rmSync(unfinished, { force: true });
  }
}
