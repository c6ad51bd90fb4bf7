import { groupBy } from '../../../util/collections.ts';
import { extensionKey, pluginKey, splitExtensionId } from '../../../model/ids.ts';
import { quote, quoteAddress } from '../../../util/text.ts';
import { parseUrl } from '../../../model/urls.ts';
import { sourceProposal } from '../../entry-text.ts';
import { EXTENSION_REQUEST_RULE, type ExtensionRequest } from '../../extension-request.ts';
import type { Imported, ImportContext } from '../context.ts';
import { importAddresses, importArchiveFile } from './archives.ts';
import { notCarriedOver, notImported, type ListItem } from './list-item.ts';
import { parseListedReference } from './reference.ts';

export interface List {
  /** The list's path, as it was given. */
  readonly path: string;
  readonly listed: readonly ListItem[];
}

type ListedExtension = ListItem & ExtensionRequest;

/** One source for each extension that the lists name, or a copy of each archive. */
export async function proposeListed(
  lists: readonly List[],
  context: ImportContext,
): Promise<Imported[]> {
  const { problems, registryEditor } = context;
  const [named, addresses, copies]: [ListedExtension[], ListItem[], Imported[]] = [[], [], []];
  const denied = lists.flatMap((it) => it.listed).filter((it) => it.isDenied);
  for (const { text, at } of denied)
    problems.warning(
      at,
      notCarriedOver(
        `This list denies ${quote(text)}, so it is not imported.`,
        'To tell editors to remove it too, give it to "pegboard block".',
      ),
    );
  const deniedIds = new Set(denied.map(({ text }) => text.toLowerCase()));
  for (const { path, listed } of lists) {
    for (const item of withoutRemoved(listed, context).filter((it) => !it.isDenied)) {
      const { text, at } = item;
      const reference = parseListedReference(text, registryEditor.registry.refresh.openvsx);
      const { username, password } = parseUrl(text) ?? {};
      if (reference?.kind === 'id') named.push({ ...item, ...reference.wanted });
      else if (reference?.kind === 'file')
        copies.push(...(await importArchiveFile(item, path, context)));
      else if (username || password)
        problems.error(at, {
          code: 'invalid-url',
          message: 'This address has a user or password in it, and would be published with it.',
          fix: 'Take them out, and put the login into your .netrc file.',
        });
      else if (reference) addresses.push(item);
      else
        problems.error(
          at,
          notImported(`${quoteAddress(text)} does not name an extension.`, EXTENSION_REQUEST_RULE),
        );
    }
  }
  const downloads = [
    ...named.flatMap(({ id, url, at }) =>
      url === undefined ? [] : { ...sourceProposal(splitExtensionId(id), { url }), at },
    ),
    ...(await importAddresses(addresses, context)),
  ];
  // Beside an archive, a source on Open VSX would let anyone who takes that id there outrank it.
  const given = new Set([...copies, ...downloads].map(({ plugin }) => pluginKey(plugin)));
  const sources = [...groupBy(named, ({ id }) => pluginKey(splitExtensionId(id)))].flatMap(
    ([key, same]) => {
      if (!given.has(key)) return toOpenVsxSource(same, context);
      for (const { id, at } of same.filter((it) => it.url === undefined && !it.isSideloaded))
        problems.warning(
          at,
          notCarriedOver(
            `${id} is also listed as an archive, which is taken in place of Open VSX.`,
            'List it in one way only.',
          ),
        );
      return [];
    },
  );
  // As in the editor, the rule for an id outranks that for its publisher.
  const allowedIds = new Set(named.filter((it) => it.isRule).map(({ id }) => id.toLowerCase()));
  const isDenied = (id: string) =>
    deniedIds.has(id) || (deniedIds.has(id.replace(/\..*/, '.*')) && !allowedIds.has(id));
  return [...copies, ...downloads, ...sources].filter((it) => !isDenied(extensionKey(it.plugin)));
}

/** In a dev container, `-publisher.name` takes an extension away, whoever added it. */
function withoutRemoved(listed: readonly ListItem[], { problems }: ImportContext): ListItem[] {
  const idOf = ({ text }: ListItem) => text.replace(/^-|@.*/gs, '').toLowerCase();
  const removals = listed.filter(({ text }) => /^-\w[-\w]*\.\w/.test(text));
  for (const { text, at } of removals)
    problems.warning(
      at,
      notCarriedOver(
        `${quote(text)} takes an extension away, so it is not imported.`,
        'To keep it out of the registry, list it under "block".',
      ),
    );
  const removed = new Set(removals.map(idOf));
  return listed.filter((item) => !removed.has(idOf(item)));
}

/** Proposes one Open VSX source for an extension, with all the versions that the lists name. */
function toOpenVsxSource(
  same: readonly [ListedExtension, ...ListedExtension[]],
  { registryEditor, problems }: ImportContext,
): Imported[] {
  const [{ id, at }] = same;
  const plugin = splitExtensionId(id);
  if (same.every((it) => it.isSideloaded) && !registryEditor.has(plugin)) {
    problems.error(
      at,
      notImported(
        `${id} was installed from a file, so on Open VSX that id may be someone else's.`,
        `Give that file to "pegboard add". If it did come from Open VSX, run "pegboard add ${id}".`,
      ),
    );
    return [];
  }
  const versions = [...new Set(same.flatMap((it) => it.versions ?? []))];
  if (versions.length > 0 && same.some((it) => !it.versions)) versions.push('*');
  const fields = {
    openvsx: id,
    versions: versions.length > 0 ? versions.join(' || ') : undefined,
    preReleases: same.some((it) => it.preReleases ?? it.preRelease) || undefined,
  };
  return [{ ...sourceProposal(plugin, fields), at }];
}
