import { sha256 } from '../archives.js';
import { conditional, redirect, startFileServer, startServer } from './server.js';

const HOUR = 3600;

/**
 * GitHub's releases API for one repository, acme/tool, with its hourly quota and every file behind a
 * redirect to storage. With a `token` it is private, and its browser addresses answer 404.
 */
export async function startGitHub({ token, pageSize = 100, digests = true } = {}) {
  const releases = [];
  const storage = await startFileServer();
  const idsByPath = new Map();
  const toStorage = (id) => redirect(`${storage.url}/${id}?signature=short-lived`);
  const site = await startServer(({ path }) => {
    const id = idsByPath.get(decodeURIComponent(path));
    return id && !token ? toStorage(id) : undefined;
  });
  let [assetCount, used] = [0, 0];

  function answer(request) {
    const { path, query, headers } = request;
    if (token && headers.authorization !== `Bearer ${token}`) return undefined;
    const asset = /^\/repos\/acme\/tool\/releases\/assets\/(\d+)$/.exec(path)?.[1];
    if (asset)
      return headers.accept === 'application/octet-stream'
        ? toStorage(asset)
        : { json: { id: Number(asset), digest: `sha256:${sha256(storage.files.get(asset))}` } };
    if (!/^\/(repos\/acme\/tool|repositories\/7)\/releases$/.test(path)) return undefined;
    const size = Math.min(Number(query.get('per_page') ?? 30), pageSize);
    const page = Number(query.get('page') ?? 1);
    const next = `<${server.url}/repositories/7/releases?per_page=${size}&page=${page + 1}>; rel="next"`;
    const link = page * size < releases.length ? { link: next } : {};
    return conditional(request, {
      json: releases.slice((page - 1) * size, page * size),
      headers: link,
    });
  }

  const server = await startServer((request) => {
    const { authorization, 'user-agent': agent } = request.headers;
    if (!agent) return { status: 403 };
    if (used >= (authorization ? 5000 : 60)) {
      const reset = Math.floor(Date.now() / 1000) + HOUR;
      return { status: 403, headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': reset } };
    }
    const reply = answer(request);
    // A 304 is free only with a token.
    if (reply?.status !== 304 || !authorization) used++;
    return reply;
  });

  return {
    ...server,
    site,
    storage,
    makePublic: () => (token = undefined),
    /** Lists a release first, as GitHub does with the newest. `files` is `{ name: bytes }`. */
    release(tag, files, fields = {}) {
      const assets = Object.entries(files).map(([name, bytes]) => {
        const id = ++assetCount;
        const path = `/acme/tool/releases/download/${tag}/${name}`;
        storage.files.set(String(id), bytes);
        idsByPath.set(path, id);
        return {
          id,
          name,
          size: bytes.length,
          state: 'uploaded',
          url: `${server.url}/repos/acme/tool/releases/assets/${id}`,
          browser_download_url: site.url + path,
          digest: digests ? `sha256:${sha256(bytes)}` : null,
        };
      });
      const release = {
        tag_name: tag,
        draft: false,
        prerelease: false,
        published_at: '2026-02-03T04:05:06Z',
        assets,
        ...fields,
      };
      const twin = releases.findIndex((it) => it.tag_name === tag);
      releases.splice(Math.max(twin, 0), twin < 0 ? 0 : 1, release);
      return release;
    },
  };
}
