import type { GalleryBuild, GalleryExtension } from '../../formats/gallery.ts';
import { sameIgnoringCase } from '../../util/text.ts';
import { findBuild, isVersion, latestBuild } from '../../formats/gallery-builds.ts';
import { OpenVsxDocuments } from '../../formats/openvsx.ts';
import { sendJson, type Responder, type RouteCall } from '../extensions/route.ts';
import { pageOf } from './paging.ts';

export const search: Responder = (call) => {
  const { extensions, parameter } = call;
  const [category, platform] = [parameter('category'), parameter('targetPlatform')];
  const matches = extensions
    .search({
      text: parameter('query'),
      categories: category ? [category] : [],
      sortBy: parameter('sortBy') === 'timestamp' ? 'updated' : undefined,
      order: parameter('sortOrder') === 'asc' ? 'asc' : 'desc',
    })
    .filter((extension) => !platform || findBuild(extension, { platform }));
  const { items, position } = pageOf(call, matches, 18);
  if (parameter('query') && position.offset === 0) call.exchange.found = matches.length;
  const documents = new OpenVsxDocuments(call.addresses().api);
  const rows = items.map((extension) => ({
    ...documents.summary(extension, findBuild(extension, { platform })),
    allVersions:
      parameter('includeAllVersions') === 'true'
        ? extension.builds.map((it) => documents.reference(extension, it))
        : undefined,
  }));
  return sendJson(call, { ...position, extensions: rows });
};

/** Here a target platform means exactly that one: Theia asks for its own, and then for "universal". */
export const query: Responder = (call) => {
  const matches = namedBy(call).flatMap((extension) =>
    buildsOf(extension, call).map((build) => ({ extension, build })),
  );
  const { items, position } = pageOf(call, matches, 100);
  const documents = new OpenVsxDocuments(call.addresses().api);
  const view = call.parameter('includeAllVersions') === 'links' ? 'metadata' : 'details';
  return sendJson(call, {
    ...position,
    extensions: items.map(({ extension, build }) => documents[view](extension, build)),
  });
};

function namedBy({ extensions, parameter }: RouteCall): GalleryExtension[] {
  const key = parameter('extensionId') ?? parameter('extensionUuid');
  if (key !== undefined) return [extensions.find(key) ?? []].flat();
  const name = parameter('extensionName');
  return extensions
    .list(parameter('namespaceName'))
    .filter((it) => name === undefined || sameIgnoringCase(it.name, name));
}

function buildsOf(extension: GalleryExtension, { parameter }: RouteCall): GalleryBuild[] {
  const [platform, version] = [parameter('targetPlatform'), parameter('extensionVersion')];
  const builds = extension.builds.filter((it) => !platform || it.platform === platform);
  const [first, ...others] = builds;
  if (!first || (!version && parameter('includeAllVersions') === 'true')) return builds;
  return builds.filter((it) =>
    isVersion(it, version ?? latestBuild({ builds: [first, ...others] }).version),
  );
}
