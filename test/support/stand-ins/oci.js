import { digestOf, makeImage } from '../images.js';
import { redirect, startFileServer, startServer } from './server.js';

const TAGS_PER_PAGE = 2;

/**
 * A registry with the one repository acme/tool, for what Docker Hub does and Debian's registry does not:
 * Bearer tokens, a `quota` of manifest GETs, pages of tags, and blobs on another host. `login` is
 * `user:password`.
 */
export async function startOci({ bearer = true, login, digestHeader = true, quota = 100 } = {}) {
  let pulls = 0;
  const manifests = new Map();
  const storage = await startFileServer();
  const token = 'registry-token-0123456789';

  function grant({ headers, query }) {
    const isKnown = !login || headers.authorization === `Basic ${btoa(login)}`;
    const isScoped =
      query.get('scope') === 'repository:acme/tool:pull' && query.get('service') === 'stand-in';
    return isKnown && isScoped ? { json: { access_token: token } } : { status: 403 };
  }

  function tagsAfter(last) {
    const rest = [...manifests.keys()].filter((it) => !it.includes(':') && it > last).sort();
    const tags = rest.slice(0, TAGS_PER_PAGE);
    const link = `</v2/acme/tool/tags/list?last=${tags.at(-1)}>; rel="next"`;
    return { json: { tags }, headers: rest.length > tags.length ? { link } : {} };
  }

  const server = await startServer((request) => {
    const { method, path, query, headers } = request;
    if (path === '/token') return grant(request);
    if (bearer && headers.authorization !== `Bearer ${token}`) {
      return {
        status: 401,
        headers: { 'www-authenticate': `Bearer realm="${server.url}/token",service="stand-in"` },
      };
    }
    const [, kind, name] = /^\/v2\/acme\/tool\/(\w+)\/(.+)$/.exec(path) ?? [];
    if (kind === 'tags') return tagsAfter(query.get('last') ?? '');
    if (kind === 'blobs') return redirect(`${storage.url}/${name}`, 307);
    const { type, body } = manifests.get(name) ?? {};
    if (!body || !headers.accept?.includes(type)) return undefined;
    if (method === 'GET' && pulls >= quota) {
      const message = 'You have reached your unauthenticated pull rate limit.';
      return { status: 429, json: { errors: [{ code: 'TOOMANYREQUESTS', message }] } };
    }
    if (method === 'GET') pulls++;
    return {
      body,
      headers: {
        'ratelimit-remaining': `${quota - pulls};w=21600`,
        'content-type': type,
        ...(digestHeader && { 'docker-content-digest': digestOf(body) }),
      },
    };
  });

  return {
    ...server,
    storage,
    token,
    image: (tag) => `${server.host}/acme/tool:${tag}`,
    push(tag, seed = tag, platforms = undefined) {
      const image = makeImage(seed, platforms);
      for (const blob of image.blobs) storage.files.set(digestOf(blob), blob);
      for (const manifest of image.manifests) manifests.set(digestOf(manifest.body), manifest);
      manifests.set(tag, image.manifests.at(-1));
      return image;
    },
    remove: (reference) => manifests.delete(reference),
    renewQuota: () => (pulls = 0),
  };
}
