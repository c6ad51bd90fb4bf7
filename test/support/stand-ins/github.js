import { sha256 } from '../archives.js';
import { conditional, redirect, startFileServer, startServer } from './server.js';

/** GitHub's releases API for one repository, acme/tool. With a `token` it is private. */
export async function startGitHub({ token, pageSize = 100, digests = true } = {}) {
  const releases = [];
  const site = await startFileServer();
  const storage = await startFileServer();
  let assetCount = 0;

  const server = await startServer((request) => {
    const { path, query, headers } = request;
    if (!headers['user-agent']) return { status: 403 };
    if (token && headers.authorization !== `Bearer ${token}`) return undefined;
    const asset = /^\/repos\/acme\/tool\/releases\/assets\/(\d+)$/.exec(path)?.[1];
    if (asset && headers.accept === 'application/octet-stream')
      return redirect(`${storage.url}/${asset}?signature=x`);
    if (!/^\/(repos\/acme\/tool|repositories\/7)\/releases$/.test(path)) return undefined;
    const size = Math.min(Number(query.get('per_page') ?? 30), pageSize);
    const page = Number(query.get('page') ?? 1);
    const next = `<${server.url}/repositories/7/releases?per_page=${size}&page=${page + 1}>; rel="next"`;
    const link = page * size < releases.length ? { link: next } : {};
    return conditional(request, {
      json: releases.slice((page - 1) * size, page * size),
      headers: link,
    });
  });

  return {
    ...server,
    site,
    storage,
    /** Lists a release first, as GitHub does with the newest. `files` is `{ name: bytes }`. */
    release(tag, files, fields = {}) {
      const assets = Object.entries(files).map(([name, bytes]) => {
        const id = ++assetCount;
        const path = `acme/tool/releases/download/${tag}/${name}`;
        storage.files.set(String(id), bytes);
        if (!token) site.files.set(path, bytes);
        return {
          id,
          name,
          size: bytes.length,
          state: 'uploaded',
          url: `${server.url}/repos/acme/tool/releases/assets/${id}`,
          browser_download_url: `${site.url}/${path}`,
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
