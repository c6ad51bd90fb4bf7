// What `install` is asked for, on its command line and in lists.
import { EXTENSION_REQUEST_RULE, parseExtensionRequest } from '../curate/extension-request.ts';
import type { ListItem } from '../curate/import/lists/list-item.ts';
import { parseListedReference } from '../curate/import/lists/reference.ts';
import { Problems, UsageError, wholeFile } from '../model/problem.ts';
import { DEFAULT_REFRESH_SETTINGS } from '../model/refresh-settings.ts';
import { groupBy } from '../util/collections.ts';
import { quote, quoteAddress } from '../util/text.ts';
import type { EditorTarget, InstallRequest } from './choose.ts';
import { parseExactList, type ExactList } from './exact-list.ts';
import { readListFile } from './list-file.ts';

const { openvsx } = DEFAULT_REFRESH_SETTINGS;

export function toRequest(text: string): InstallRequest {
  const wanted = parseExtensionRequest(text, openvsx);
  if (!wanted)
    throw new UsageError(`${quote(text)} does not name an extension. ${EXTENSION_REQUEST_RULE}`);
  return { ...wanted, id: wanted.id.toLowerCase() };
}

/** The requests in lists, one for each id, and the editor that the first list of exact versions was made for. */
export async function readRequests(
  files: readonly string[],
  problems: Problems,
): Promise<{ requests: InstallRequest[]; target?: Required<EditorTarget> }> {
  const all: InstallRequest[] = [];
  let target: ExactList['target'] | undefined;
  for (const file of new Set(files)) {
    const use = {
      code: 'not-installable',
      loss: 'not installed',
      fix: EXTENSION_REQUEST_RULE,
    } as const;
    const { listed, source } = await readListFile(file, problems, use);
    const exact = source && parseExactList(source, problems);
    target ??= exact?.target;
    for (const request of requestsAmong(listed, problems)) {
      const saved = exact?.archives.find(
        (it) => it.id === request.id && it.version === request.versions,
      );
      all.push({
        ...request,
        saved: exact && saved && { sha256: saved.sha256, platform: exact.target.platform },
      });
    }
  }
  const requests = [...groupBy(all, (it) => it.id).values()].map((same) => {
    const [chosen = same[0], ...others] = same.filter((it) => it.versions !== undefined);
    for (const { id, versions, at = wholeFile('.') } of others.filter(
      (it) => it.versions !== chosen.versions,
    ))
      problems.error(at, {
        code: 'duplicate-entry',
        message: `${id} is listed as ${chosen.versions ?? ''} and as ${versions ?? ''}, but an editor has one version of it.`,
        fix: 'Delete one of the two.',
      });
    return others.find((it) => it.saved) ?? chosen;
  });
  return { requests, target };
}

function requestsAmong(listed: readonly ListItem[], problems: Problems): InstallRequest[] {
  const named = listed.flatMap((item) => {
    const reference = parseListedReference(item.text, openvsx);
    if (reference?.kind === 'id')
      return { ...item, ...reference.wanted, id: reference.wanted.id.toLowerCase() };
    // A dev container's list takes an extension away with a leading "-".
    if (!item.isDenied && !item.text.startsWith('-'))
      problems.error(item.at, {
        code: 'not-installable',
        message: `${quoteAddress(item.text)} is not the id of an extension, and a registry is asked by id.`,
        fix: EXTENSION_REQUEST_RULE,
      });
    return [];
  });
  const denied = new Set([
    ...named.filter((it) => it.isDenied && it.versions === undefined).map((it) => it.id),
    ...listed.filter((it) => it.text.startsWith('-')).map((it) => it.text.slice(1).toLowerCase()),
  ]);
  const wanted = named.filter((it) => !it.isDenied && !denied.has(it.id));
  // An editor's allow list may have several versions of one extension, and the editor takes the newest.
  const byRule = groupBy(wanted, (it) => (it.isRule ? it.id : it));
  return [...byRule.values()].map((same) => {
    const [{ id, at, preRelease, preReleases = preRelease }] = same;
    const versions = same.flatMap((it) => it.versions ?? []).join(' || ');
    return { id, at, preReleases, versions: versions === '' ? undefined : versions };
  });
}
