import { RegistryClient } from '../../client.ts';
import { fold } from '../../util/text.ts';
import { fileTypesTree } from '../trees/file-types.ts';
import { find, part, siteRoot, toDom } from './dom.ts';

const client = new RegistryClient(siteRoot);
const field = find(document, '#file', HTMLInputElement);
const [list, status] = [part(document, 'file-types'), part(document, 'file-status')];
const everything = [...list.childNodes];

async function show(): Promise<void> {
  const typed = field.value.trim();
  history.replaceState(
    null,
    '',
    typed ? `?${new URLSearchParams({ file: typed }).toString()}` : location.pathname,
  );
  const types = typed ? await lookUp(typed).catch(() => undefined) : [];
  if (field.value.trim() !== typed) return;
  list.replaceChildren(
    ...(typed && types ? [toDom(fileTypesTree(types, siteRoot.pathname))] : everything),
  );
  if (!types) status.textContent = 'The look-up could not be loaded, so this is the whole list.';
  else
    status.textContent =
      typed &&
      (types.length > 0
        ? `“${typed}” is ${types.map(({ name }) => name).join(' or ')}.`
        : `No plug-in here handles “${typed}”.`);
}

/** As a first line if it looks like one, else as a name, an end such as `rs`, or a language. */
async function lookUp(typed: string) {
  const found = await client.lookUpFile(/^[#<]/.test(typed) ? '' : typed, typed);
  if (found.length > 0) return found;
  const named = (await client.fileTypes()).filter(({ name }) => fold(name).startsWith(fold(typed)));
  return [...new Set([...(await client.lookUpFile(`.${typed}`)), ...named])];
}

field.addEventListener('input', () => void show());
field.value ||= new URLSearchParams(location.search).get('file') ?? '';
if (field.value) void show();
