import type { FileRole, GalleryBuild, GalleryExtension } from '../../formats/gallery.ts';
import { mediaTypeOf } from '../../model/media-types.ts';
import { isWebUrl } from '../../model/urls.ts';
import { downloadName } from '../../formats/gallery-builds.ts';
import { redirect } from '../reply.ts';
import { sendFile, type SendOptions } from '../send-file.ts';
import { sendJson, type RouteCall } from './route.ts';

/** Under its own address, not by a redirect, so that it holds when a rebuild moves the file. */
export async function sendOutputFile(
  { out, exchange }: RouteCall,
  path: string | undefined,
  options?: SendOptions,
): Promise<boolean> {
  const file = path === undefined ? undefined : out.find(path);
  return file !== undefined && sendFile(exchange, out, file, options);
}

/** The VSIX, or for one that is not in the output a redirect to its source. */
export async function sendArchive(
  call: RouteCall,
  extension: GalleryExtension,
  build: GalleryBuild,
): Promise<boolean> {
  const { path, url = '', sha256 } = build;
  call.exchange.download = { extension, build };
  if (!isWebUrl(url)) {
    return sendOutputFile(call, path, {
      sha256,
      type: mediaTypeOf('.vsix'),
      saveAs: downloadName(extension, build),
    });
  }
  return redirect(call.exchange, 302, url);
}

export async function sendPart(
  call: RouteCall,
  extension: GalleryExtension,
  build: GalleryBuild,
  role: FileRole,
): Promise<boolean> {
  if (role !== 'manifest' || build.files.manifest) return sendOutputFile(call, build.files[role]);
  // A build that was offline has none, and no editor installs without one. The lock knows enough.
  return sendJson(call, {
    publisher: extension.publisher,
    name: extension.name,
    version: build.version,
    displayName: extension.displayName,
    description: extension.description,
    engines: { vscode: build.engine ?? '*' },
    extensionKind: build.kinds.filter((kind) => kind !== 'web'),
    extensionDependencies: build.dependencies,
    extensionPack: build.pack,
    enabledApiProposals: build.apiProposals,
  });
}
