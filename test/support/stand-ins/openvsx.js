import semver from 'semver';
import { sha256, vsix } from '../archives.js';
import { conditional, redirect, startFileServer, startServer } from './server.js';

/** The part of Open VSX that a crawler uses. Files redirect to a second host, as the real ones do. */
export async function startOpenVsx({ checksums = true } = {}) {
  const builds = [];
  const storage = await startFileServer();
  const fileOf = ({ id, version, platform }) =>
    `${id}-${version}${platform === 'universal' ? '' : `@${platform}`}.vsix`;

  function describe(build) {
    const { id, version, platform, engine } = build;
    const url = `${server.url}/api/${id.replace('.', '/')}/${platform}/${version}`;
    const download = `${url}/file/${fileOf(build)}`;
    const files = { download, sha256: checksums ? download.replace(/vsix$/, 'sha256') : undefined };
    return { version, targetPlatform: platform, engines: { vscode: engine }, url, files };
  }

  function references(own, query) {
    const size = Number(query.get('size') ?? 18);
    if (size > 100) return { status: 400, json: { error: 'size: parameter must not exceed 100' } };
    const offset = Math.floor(Number(query.get('offset') ?? 0) / size) * size;
    const versions = own.slice(offset, offset + size).map(describe);
    return { json: { offset, totalSize: own.length, versions } };
  }

  const server = await startServer((request) => {
    const [, api, publisher, name, platform, version, , file] = decodeURIComponent(
      request.path,
    ).split('/');
    const own = builds
      .filter(({ id }) => id.toLowerCase() === `${publisher}.${name}`.toLowerCase())
      .sort((a, b) => semver.rcompare(a.version, b.version));
    if (api !== 'api' || own.length === 0) return undefined;
    if (platform === 'version-references')
      return conditional(request, references(own, request.query));
    const build = own.find((it) => it.platform === platform && it.version === version);
    if (!build) return undefined;
    if (file?.endsWith('.sha256')) return { body: build.sha256 };
    if (file) return redirect(`${storage.url}/${fileOf(build)}?signature=short-lived`);
    return conditional(request, {
      json: { ...describe(build), preRelease: build.preRelease, timestamp: build.timestamp },
    });
  });

  return {
    ...server,
    storage,
    /** Adds or replaces a build. `bytes` and `checksum` stand in for the right ones. */
    publish(
      release,
      { timestamp = '2026-01-02T03:04:05.678901Z', bytes, checksum, ...options } = {},
    ) {
      const [id, version] = release.split('@');
      const { platform = 'universal', engine = '^1.60.0', preRelease = false } = options;
      const body = bytes ?? vsix(release, options);
      const build = {
        id,
        version,
        platform,
        engine,
        preRelease,
        timestamp,
        sha256: checksum ?? sha256(body),
      };
      const twin = builds.findIndex((it) => fileOf(it) === fileOf(build));
      builds.splice(twin < 0 ? builds.length : twin, 1, build);
      storage.files.set(fileOf(build), body);
      return body;
    },
    withdraw(release) {
      const rest = builds.filter(({ id, version }) => ![id, `${id}@${version}`].includes(release));
      builds.splice(0, builds.length, ...rest);
    },
  };
}
