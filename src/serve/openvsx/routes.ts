import { ENDPOINTS, FILE_ROLES } from '../../formats/gallery.ts';
import { PLATFORMS, UNIVERSAL } from '../../model/platforms.ts';
import { sameIgnoringCase } from '../../util/text.ts';
import { downloadName, findBuild, type BuildQuery } from '../../formats/gallery-builds.ts';
import { CHECKSUM_FILE, fileNameOf, OpenVsxDocuments } from '../../formats/openvsx.ts';
import { sendArchive, sendPart } from '../extensions/assets.ts';
import {
  forBuild,
  forExtension,
  fromIndex,
  sendJson,
  type Responder,
  type RouteCall,
  type Service,
} from '../extensions/route.ts';
import { sendText } from '../reply.ts';
import { route, type RouteHandler } from '../router.ts';
import { pageOf } from './paging.ts';
import { query, search } from './search.ts';

/** The read side of Open VSX's API. */
export function openVsxRoutes(service: Service): RouteHandler[] {
  const get = (name: string, path: string, answer: Responder) =>
    route(`openvsx-${name}`, 'GET', ENDPOINTS.openVsx + path, fromIndex(service, answer));
  return [
    get('search', '/-/search', search),
    get('query', '{/v2}/-/query', query),
    get('metadata', '/:publisher', namespace),
    get('metadata', '/:publisher/:name{/:first}/version-references', references),
    get('file', '/:publisher/:name/:first{/:second}/file/:file', file),
    get('metadata', '/:publisher/:name{/:first}{/:second}', metadata),
  ];
}

/** A path has a platform, a version, or both in that order. Nothing if it has something else. */
function buildQueryOf({ params }: RouteCall): BuildQuery | undefined {
  const [first, second] = [params.first, params.second].filter((it) => typeof it === 'string');
  if (first !== undefined && [UNIVERSAL, ...PLATFORMS].includes(first))
    return { platform: first, version: second };
  return second === undefined ? { version: first } : undefined;
}

const documentsFor = (call: RouteCall) => new OpenVsxDocuments(call.addresses().api);

const namespace: Responder = (call) => {
  const [first, ...others] = call.extensions.list(call.parameter('publisher'));
  return first !== undefined && sendJson(call, documentsFor(call).namespace([first, ...others]));
};

const metadata = forBuild((call) => {
  const wanted = buildQueryOf(call);
  const build = wanted && findBuild(call.extension, wanted);
  return (
    build !== undefined &&
    sendJson(call, documentsFor(call).metadata(call.extension, build, wanted?.platform))
  );
});

const references = forExtension((call) => {
  const { extension } = call;
  const { platform, version } = buildQueryOf(call) ?? {};
  if (version !== undefined) return false;
  const { items, position } = pageOf(
    call,
    extension.builds.filter((it) => !platform || it.platform === platform),
    18,
  );
  const documents = documentsFor(call);
  return sendJson(call, {
    ...position,
    versions: items.map((build) => documents.reference(extension, build)),
  });
});

const file = forBuild((call) => {
  const { extension, exchange } = call;
  const wanted = buildQueryOf(call);
  const build = wanted && findBuild(extension, wanted);
  if (!build) return false;
  const isNamed = (name: string) => sameIgnoringCase(name, call.parameter('file') ?? '');
  const archive = downloadName(extension, build);
  if (isNamed(archive)) return sendArchive(call, extension, build);
  if (isNamed(CHECKSUM_FILE) || isNamed(archive.replace(/vsix$/, 'sha256')))
    return sendText(exchange, build.sha256);
  const role = FILE_ROLES.find((it) => isNamed(fileNameOf(it, build)));
  return role !== undefined && sendPart(call, extension, build, role);
});
