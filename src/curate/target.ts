import { statSync } from 'node:fs';
import { withPackage } from '../archive/package.ts';
import { archiveFileName } from '../model/extensions.ts';
import { attempt, Fault } from '../model/fault.ts';
import { splitExtensionId } from '../model/ids.ts';
import { UsageError } from '../model/problem.ts';
import type { Registry } from '../model/registry.ts';
import type { Origin } from '../model/source-kinds.ts';
import type { RunOptions } from '../util/run-options.ts';
import { hashFile } from '../util/hash.ts';
import { quoteAddress } from '../util/text.ts';
import { isWebUrl } from '../model/urls.ts';
import { identify } from '../refresh/identify.ts';
import { sourceProposal } from './entry-text.ts';
import type { Proposal } from './registry-editor.ts';
import {
  isMarketplace,
  parseExtensionRequest,
  EXTENSION_REQUEST_RULE,
} from './extension-request.ts';

const REPOSITORY_PAGE =
  /^\/(\w[-\w]*\/(?!\.+(?:\/|$))[-.\w]+?)(?:\.git)?(?:\/(?:releases(?:\/latest|\/tag\/([^/]+))?|tags|tree\/.*)?)?\/?$/;

/** Proposes the file that adds a target: a source.yaml for an id or an address, or a copy of an archive. */
export async function proposeTarget(
  target: string,
  { refresh: settings }: Registry,
  options: RunOptions & { readonly asset?: string },
): Promise<Proposal | Fault> {
  const { asset } = options;
  const page = repositoryPageOf(target, settings.github);
  if (asset !== undefined && !page)
    throw new UsageError('--asset needs the address of a GitHub repository.');
  if (!isWebUrl(target) && statSync(target, { throwIfNoEntry: false })?.isFile())
    return attempt(() => proposeArchive(target));
  if (!isWebUrl(target) && /\.(vsix|theia)$/i.test(target))
    throw new UsageError(`There is no file ${quoteAddress(target)}.`);

  const wanted = parseExtensionRequest(target, settings.openvsx);
  if (wanted) {
    const { id, ...choice } = wanted;
    return sourceProposal(splitExtensionId(id), { openvsx: id, ...choice });
  }
  if (!page && (!isWebUrl(target) || isMarketplace(target)))
    throw new UsageError(
      `${quoteAddress(target)} is no id, page, archive address or file. ${EXTENSION_REQUEST_RULE}`,
    );
  if (!page && (new URL(target).username || new URL(target).password))
    throw new UsageError(
      'The address has a user or password in it, and would be published with it. Take them out.',
    );

  const origin: Origin = page
    ? { kind: 'github', address: page.repository, asset }
    : { kind: 'url', address: target };
  const [id = ''] = await identify([origin], settings, options);
  if (id instanceof Fault) return id;
  return sourceProposal(
    splitExtensionId(id),
    page ? { github: page.repository, asset, versions: page.version } : { url: target },
  );
}

export function repositoryPageOf(target: string, api: string) {
  const address = target.replace(/^(www\.)?github\.com\//i, 'https://github.com/');
  if (!isWebUrl(address)) return undefined;
  const { host, pathname } = new URL(address);
  if (
    !['github.com', 'www.github.com', new URL(api).host].includes(host) ||
    /\.(vsix|theia)$/i.test(pathname)
  )
    return undefined;
  const [, repository, tag = ''] = REPOSITORY_PAGE.exec(pathname) ?? [];
  return repository === undefined
    ? undefined
    : { repository, version: /\d+\.\d+\.\d+(-[-.\da-z]+)?$/i.exec(tag)?.[0] };
}

export function proposeArchive(path: string) {
  return withPackage(path, async ({ extension, modified }, zip) => {
    await zip.verify();
    const { id, version } = extension;
    return {
      plugin: splitExtensionId(id),
      version,
      facts: { ...(await hashFile(path)), published: modified, extension },
      name: archiveFileName(extension),
      content: { copyOf: path },
    };
  });
}
