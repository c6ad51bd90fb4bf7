// Items that name an archive. Only the archive tells which extension it is.
import { attempt, Fault } from '../../../model/fault.ts';
import { splitExtensionId, toSlashedId } from '../../../model/ids.ts';
import { CHE_PLATFORM } from '../../../model/platforms.ts';
import { labelOf, type Origin } from '../../../model/source-kinds.ts';
import { identify } from '../../../refresh/identify.ts';
import { quoteAddress } from '../../../util/text.ts';
import { sourceProposal } from '../../entry-text.ts';
import { proposeArchive, repositoryPageOf } from '../../target.ts';
import type { ImportContext, Imported } from '../context.ts';
import { candidatePaths, isFile } from './find-archive.ts';
import { notCarriedOver, notImported, type ListItem } from './list-item.ts';

const PLATFORM_PLACEHOLDER = '${targetPlatform}';

/** Proposes a copy of an archive file, as `add` does. `list` is the path of the list that names the archive. */
export async function importArchiveFile(
  { text, at }: ListItem,
  list: string,
  { problems }: ImportContext,
): Promise<Imported[]> {
  const candidates = candidatePaths(text, list);
  const path = candidates.find(isFile);
  if (path === undefined) {
    const [likeliest] = candidates.filter((it) => !it.includes('$'));
    const where = likeliest
      ? `Put it at ${quoteAddress(likeliest)}`
      : 'Write its path on this machine';
    const asId = /^[-\w]+\.(theia|vsix|zip)$/.test(text)
      ? ` If it is an id, write ${toSlashedId(text)}.`
      : '';
    problems.error(
      at,
      notImported(
        `${quoteAddress(text)} names a file that cannot be found.`,
        `${where}, and import again.${asId}`,
      ),
    );
    return [];
  }
  const proposal = await attempt(() => proposeArchive(path));
  if (!(proposal instanceof Fault)) return [{ ...proposal, at }];
  problems.error(at, proposal.about(quoteAddress(path)));
  return [];
}

/** Proposes a source for each address. An address that the registry already follows is not downloaded. */
export async function importAddresses(
  listed: readonly ListItem[],
  context: ImportContext,
): Promise<Imported[]> {
  const { registryEditor, options, problems } = context;
  const { sourceConfigs, refresh } = registryEditor.registry;
  const items = listed.flatMap((item) => {
    const source = sourceOf(item, context);
    if (!source) return [];
    const isSame = (other: Origin) => labelOf(other) === labelOf(source.origin);
    return { ...item, ...source, known: sourceConfigs.find(({ origin }) => isSame(origin)) };
  });
  const unknown = items.filter(({ known }) => !known);
  const origins = unknown.map(({ origin }) => origin);
  const ids = await identify(origins, refresh, options);

  return items.flatMap((item) => {
    const id = ids[unknown.indexOf(item)] ?? '';
    if (!(id instanceof Fault))
      return { ...sourceProposal(item.known ?? splitExtensionId(id), item.fields), at: item.at };
    const { message, fix } = id.about(quoteAddress(item.text));
    const otherwise = 'Or list the extension by its id, or by the path of a downloaded copy.';
    problems.error(item.at, notImported(message, `${fix} ${otherwise}`));
    return [];
  });
}

function sourceOf(
  { text, at }: ListItem,
  { registryEditor, problems }: ImportContext,
): { origin: Origin; fields: object } | undefined {
  const page = repositoryPageOf(text, registryEditor.registry.refresh.github);
  if (page) {
    const { repository, version } = page;
    return {
      origin: { kind: 'github', address: repository },
      fields: { github: repository, versions: version },
    };
  }
  const url = text.replaceAll(PLATFORM_PLACEHOLDER, CHE_PLATFORM);
  if (url.includes('${')) {
    const message = `${quoteAddress(text)} has a placeholder whose value is not known.`;
    problems.error(at, notImported(message, 'Write the value in its place.'));
    return undefined;
  }
  if (url !== text)
    problems.warning(
      at,
      notCarriedOver(
        `A source has one address, so only the build for ${CHE_PLATFORM} is imported.`,
        'Download the builds for other platforms, and give each to "pegboard add".',
      ),
    );
  return { origin: { kind: 'url', address: url }, fields: { url } };
}
