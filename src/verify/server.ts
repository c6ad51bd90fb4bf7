import { hashBytes } from '../util/hash.ts';
import { attempt, Fault } from '../model/fault.ts';
import { ENDPOINTS } from '../formats/gallery.ts';
import { builtPathOf, type Manifest } from '../formats/output-manifest.ts';
import { paths } from '../model/paths.ts';
import { wholeFile, type Finding, type Problems } from '../model/problem.ts';
import { quote, quoteAddress } from '../util/text.ts';
import { basePathOf, encodePath } from '../model/urls.ts';
import type { Http, RequestOptions } from '../net/http.ts';
import type { Reply } from '../net/reply.ts';
import { FROM_ELSEWHERE } from './copy.ts';
import { allowsOtherOrigins, HOST_FIX } from './headers.ts';

const QUERY_PATH = `${ENDPOINTS.gallery}/extensionquery`;

/** The newest version of any one extension, with the address of its assets. */
const QUERY = JSON.stringify({ filters: [{ pageSize: 1 }], flags: 0x280 });

/** Tries what clients do beyond fetching a file. Gives whether the gallery answers. */
export async function checkServer(
  http: Http,
  base: string,
  manifest: Manifest,
  problems: Problems,
): Promise<boolean> {
  async function ask(path: string, options: RequestOptions = {}): Promise<Reply | undefined> {
    const headers = { ...FROM_ELSEWHERE, ...options.headers };
    const reply = await attempt(() =>
      http.get(base + encodePath(path), { ...options, headers }, 2 ** 28),
    );
    return reply instanceof Fault ? undefined : reply;
  }
  async function allowsPreflight(path: string, method: string, header: string): Promise<boolean> {
    const headers = {
      'access-control-request-method': method,
      'access-control-request-headers': header,
    };
    // A browser sends no login with a preflight.
    const reply = await ask(path, { method: 'OPTIONS', headers, authorization: '' });
    const allowed = reply?.header('access-control-allow-headers')?.toLowerCase() ?? '';
    return (
      reply !== undefined &&
      reply.status < 300 &&
      allowsOtherOrigins(reply) &&
      (allowed.includes(header) || allowed.includes('*'))
    );
  }
  const wrongHeader = (message: string): Finding => ({
    code: 'wrong-header',
    message,
    fix: HOST_FIX,
  });

  const isForChe = manifest.files.some(({ path }) => path === paths.cheIndex);
  const index = isForChe ? paths.cheIndex : paths.catalogIndex;
  const [builtPath, ownPath] = [builtPathOf(manifest), basePathOf(base)];
  if (builtPath !== ownPath) {
    const { groupFolder = '' } = manifest;
    problems.error(wholeFile(index), {
      code: 'broken-link',
      message: `Its links start with ${quote(builtPath)}, but the registry is at ${quote(ownPath)}.`,
      fix: base.endsWith(groupFolder)
        ? `Build with --base-url ${base.slice(0, base.length - groupFolder.length)}`
        : `Host this group at a path that ends in ${quote(groupFolder)}.`,
    });
  }

  // Che-Theia asks for folders.
  const samples = [paths.cheIndex, '/meta.yaml'].flatMap(
    (end) =>
      manifest.files.find(({ path }) => path.startsWith(paths.che) && path.endsWith(end)) ?? [],
  );
  for (const { path, sha256 } of samples) {
    const folder = path.replace(/[^/]+$/, '');
    const reply = await ask(folder);
    if (reply && hashBytes(reply.bytes).sha256 === sha256) continue;
    problems.error(wholeFile(path), {
      code: 'broken-link',
      message: `The address ${quoteAddress(folder)} does not answer with this file.`,
      fix: "Make index.html the host's index document for every folder.",
    });
  }

  if (!(await allowsPreflight(index, 'GET', 'authorization'))) {
    problems.warning(
      wholeFile(index),
      wrongHeader('A preflight is refused, so a browser that sends a login cannot read it.'),
    );
  }
  const absent = await ask(`${paths.che}/plugins/no/such/version/meta.yaml`);
  if (absent?.status === 200 || !absent || !allowsOtherOrigins(absent)) {
    problems.warning(
      wholeFile(paths.notFoundPage),
      wrongHeader(
        'A missing plug-in does not get an error status with the CORS header, so an IDE cannot say what went wrong.',
      ),
    );
  }

  const reply = await ask(QUERY_PATH, {
    method: 'POST',
    body: QUERY,
    headers: { 'content-type': 'application/json' },
  });
  if (reply?.status !== 200 || !reply.bytes.includes('"results"')) return false;
  const assetUri = /"assetUri":"([^"]*)"/.exec(reply.bytes.toString())?.[1];
  if (assetUri !== undefined && !assetUri.startsWith(base + ENDPOINTS.asset)) {
    problems.error(wholeFile(QUERY_PATH), {
      code: 'broken-link',
      message: `The gallery sends editors to ${quoteAddress(assetUri)}, which is not under this address.`,
      fix: `Start serve with --base-url ${base}, or have the proxy send X-Forwarded-Host, -Proto and -Prefix.`,
    });
  }
  if (
    !allowsOtherOrigins(reply) ||
    !(await allowsPreflight(QUERY_PATH, 'POST', 'x-market-client-id'))
  ) {
    problems.error(wholeFile(QUERY_PATH), {
      code: 'wrong-header',
      message: 'An editor in a browser may not call the gallery.',
      fix: 'Let the proxy pass OPTIONS requests and CORS headers.',
    });
  }
  return true;
}
