import { RegistryClient } from '../../client.ts';
import { FileTypes } from '../../model/file-types.ts';
import type { FileType } from '../../model/schemas/api.ts';
import { getOrInsert } from '../../util/collections.ts';
import { fold } from '../../util/text.ts';
import { fileTypesTree } from '../trees/file-types.ts';
import { find, part, siteRoot, toDom } from './dom.ts';

const client = new RegistryClient(siteRoot);
const field = find(document, '#file', HTMLInputElement);
const [list, status] = [part(document, 'file-types'), part(document, 'file-status')];
const everything = [...list.childNodes];
const guesses = JSON.parse(list.dataset.guesses ?? '[]') as FileType[];
const indexes = new Map<readonly FileType[], FileTypes>();

async function show(): Promise<void> {
  const typed = field.value.trim();
  history.replaceState(
    null,
    '',
    typed ? `?${new URLSearchParams({ file: typed }).toString()}` : location.pathname,
  );
  const [types, guessed = []] = await client
    .fileTypes()
    .then((all) => Promise.all([lookUp(typed, all), lookUp(typed, guesses)]))
    .catch(() => []);
  if (field.value.trim() !== typed) return;
  const shownGuesses = types?.length ? [] : guessed;
  list.replaceChildren(
    ...(typed && types
      ? [toDom(fileTypesTree(types, shownGuesses, siteRoot.pathname))]
      : everything),
  );
  status.textContent = typed && answer(typed, types, guessed);
}

function answer(typed: string, types: FileType[] | undefined, guessed: FileType[]): string {
  if (!types) return 'The look-up could not be loaded, so this is the whole list.';
  const names = (types.length > 0 ? types : guessed).map(({ name }) => name).join(' or ');
  if (types.length > 0) return `“${typed}” is ${names}.`;
  if (guessed.length > 0)
    return `“${typed}” is ${names}. Going by their names, these may handle it.`;
  return document.querySelector('[data-unread]')
    ? `None of the plug-ins that have been read handles “${typed}”.`
    : `No plug-in here handles “${typed}”.`;
}

/** As a first line if it looks like one, else as a name, an end such as `rs`, or a language. */
async function lookUp(typed: string, all: readonly FileType[]): Promise<FileType[]> {
  if (!typed) return [];
  const index = getOrInsert(indexes, all, () => new FileTypes(all));
  const byName = /^[#<]/.test(typed) ? [] : index.forPath(typed);
  const found = byName.length > 0 ? byName : await index.forFirstLine(typed);
  if (found.length > 0) return found;
  const named = all.filter(({ name }) => fold(name).startsWith(fold(typed)));
  return [...new Set([...index.forPath(`.${typed}`), ...named])];
}

field.addEventListener('input', () => void show());
field.value ||= new URLSearchParams(location.search).get('file') ?? '';
if (field.value) void show();
