import { ENDPOINTS, type GalleryExtension } from '../../formats/gallery.ts';
import { galleryManifest } from '../../formats/gallery-manifest.ts';
import { EXTENSION_ID, isIdPart, pluginKey } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import { PLATFORMS, UNIVERSAL } from '../../model/platforms.ts';
import { findBuild } from '../../formats/gallery-builds.ts';
import { sendArchive, sendOutputFile, sendPart } from '../extensions/assets.ts';
import { sendMember } from '../extensions/members.ts';
import {
  forBuild,
  forExtension,
  fromIndex,
  sendJson,
  type Responder,
  type RouteCall,
  type Service,
} from '../extensions/route.ts';
import { redirect, sendStatus } from '../reply.ts';
import { route, type Handler, type RouteHandler } from '../router.ts';
import { assetsOf, PREFIX } from './asset-types.ts';
import { FLAGS, toGalleryJson } from './extension-json.ts';
import { readQuery } from './query-body.ts';
import { answerQuery } from './query.ts';

const WEB_RESOURCES = `${PREFIX}Code.WebResources`;
const LATEST_FLAGS =
  FLAGS.latestOfEachKind | FLAGS.files | FLAGS.categories | FLAGS.properties | FLAGS.assetUri;

/** The VS Code gallery protocol, at the paths that Open VSX has it. */
export function galleryRoutes(service: Service): RouteHandler[] {
  const get = (name: string, path: string, answer: Responder) =>
    route(`gallery-${name}`, 'GET', path, fromIndex(service, answer));
  const post = (name: string, path: string, handle: Handler) =>
    route(`gallery-${name}`, 'POST', path, handle);
  const { gallery } = ENDPOINTS;
  const build = `${ENDPOINTS.asset}/:publisher/:name{/:targetPlatform}/:version`;
  return [
    post('query', `${gallery}/extensionquery`, async (exchange, match) => {
      const body = await readQuery(exchange.request);
      return fromIndex(service, (call) => sendJson(call, answerQuery(body, call)))(exchange, match);
    }),
    post('stats', `${gallery}/publishers/:publisher/extensions/:name/:version/stats`, (exchange) =>
      sendStatus(exchange, 204),
    ),
    get('latest', `${gallery}{/vscode}/:publisher/:name/latest`, latest),
    get(
      'asset',
      `${gallery}/publishers/:publisher/vsextensions/:name/:version/vspackage`,
      vspackage,
    ),
    get('unpkg', `${build}/${WEB_RESOURCES}{/*path}`, unpkg),
    get('asset', `${build}/:type`, asset),
    get('unpkg', `${ENDPOINTS.unpkg}/:publisher/:name/:version{/*path}`, unpkg),
    get('item', ENDPOINTS.item, item),
    // Theia links to the pages that Open VSX has.
    get('item', 'extension/:publisher/:name{/*tab}', item),
    get('manifest', paths.galleryManifest, (call) =>
      sendJson(call, galleryManifest(call.addresses().api)),
    ),
    get('control', paths.control, (call) => sendOutputFile(call, paths.control)),
  ];
}

const latest = forExtension((call) =>
  sendJson(
    call,
    toGalleryJson(call.extension, {
      base: call.addresses().api,
      flags: LATEST_FLAGS,
      assetTypes: [],
    }),
  ),
);

const buildOf = (extension: GalleryExtension, { parameter }: RouteCall) =>
  findBuild(extension, { version: parameter('version'), platform: parameter('targetPlatform') });

const vspackage = forBuild((call) => {
  const build = buildOf(call.extension, call);
  return build !== undefined && sendArchive(call, call.extension, build);
});

const asset = forBuild((call) => {
  const { extension, parameter } = call;
  const build = buildOf(extension, call);
  const found = build && assetsOf(build).get(parameter('type') ?? '');
  if (!build || !found) return false;
  if ('member' in found) return sendMember(call, build, found.member);
  return found.role === 'archive'
    ? sendArchive(call, extension, build)
    : sendPart(call, extension, build, found.role);
});

/** A platform's build is asked for as `1.0.0+web`. */
const unpkg = forBuild((call) => {
  const { extension, parameter } = call;
  const written = parameter('version') ?? '';
  const platform = PLATFORMS.find((it) => written.endsWith(`+${it}`));
  const build = findBuild(extension, {
    version: platform ? written.slice(0, -platform.length - 1) : written,
    platform: platform ?? parameter('targetPlatform'),
  });
  const suffix = platform || !build || build.platform === UNIVERSAL ? '' : `+${build.platform}`;
  const top = `${call.addresses().api}${ENDPOINTS.unpkg}/${pluginKey(extension)}/${written}${suffix}/`;
  return build !== undefined && sendMember(call, build, parameter('path') ?? '', top);
});

/** Leads to the page that answers for an id. For an id that has none, the 404 page says how to ask for it. */
const item: Responder = ({ extensions, parameter, exchange, addresses, out }) => {
  const id = parameter('itemName') ?? `${parameter('publisher') ?? ''}.${parameter('name') ?? ''}`;
  const [publisher = '', ...rest] = id.split('.');
  const name = rest.join('.');
  const own = [
    ...(EXTENSION_ID.test(id) ? [paths.pluginPage({ publisher, name })] : []),
    ...(isIdPart(publisher) ? [paths.wholePublisherPage(publisher)] : []),
  ];
  const page = extensions.findWithHeldBack(id)?.page ?? own.find((it) => out.find(it)) ?? own[0];
  return redirect(exchange, 302, addresses().site + (page ?? ''));
};
