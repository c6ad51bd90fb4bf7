import semver from 'semver';
import { sha256, vsix } from '../archives.js';
import { rateLimit } from './rate-limit.js';
import { redirect, startFileServer, startServer } from './server.js';

const TARGET = /^(universal|web|(linux|alpine|darwin|win32)-\w+)$/;
const LISTED_VERSIONS = 100;

/**
 * The part of Open VSX that a crawler uses, with its awkward sides: a rate limit, an empty list for an
 * unknown id, and every file behind a redirect to storage. With `isProxy` it has everything from an
 * upstream server, and so lists nothing. `limit` is for `rateLimit`.
 */
export async function startOpenVsx({ checksums = true, isProxy = false, limit } = {}) {
  const builds = [];
  const deprecations = new Map();
  const storage = await startFileServer();
  const limiter = rateLimit(limit);
  const fileOf = ({ id, version, platform }) =>
    `${id}-${version}${platform === 'universal' ? '' : `@${platform}`}.vsix`;
  const checksumOf = (file) => file.replace(/vsix$/, 'sha256');
  const apiOf = (id) => `${server.url}/api/${id.replace('.', '/')}`;

  function describe(build) {
    const { id, version, platform, engine, lacks } = build;
    const url = `${apiOf(id)}/${platform}/${version}`;
    const download = `${url}/file/${fileOf(build)}`;
    const files = { download, sha256: checksums ? checksumOf(download) : undefined };
    return {
      version,
      targetPlatform: platform,
      engines: { vscode: engine },
      url,
      files: ['files', 'metadata'].includes(lacks) ? {} : files,
    };
  }

  function references(own, query) {
    const size = Number(query.get('size') ?? 18);
    if (size > 100) return { status: 400, json: { error: 'size: parameter must not exceed 100' } };
    const offset = Math.floor(Number(query.get('offset') ?? 0) / size) * size;
    const versions = own.slice(offset, offset + size).map(describe);
    return { json: { offset, totalSize: own.length, versions } };
  }

  function metadata(build, own) {
    const { id, version, preRelease, timestamp, uploader, verified } = build;
    const versions = ['latest', ...new Set(own.map((it) => it.version))];
    const { replacement, deprecated = false, downloadable = true } = deprecations.get(id) ?? {};
    return {
      ...describe(build),
      preRelease,
      timestamp,
      publishedBy: { loginName: uploader, provider: 'github' },
      verified,
      deprecated,
      downloadable,
      replacement: replacement && {
        url: `${server.url}/extension/${replacement.replace('.', '/')}`,
        displayName: `The ${replacement}`,
      },
      allVersions: Object.fromEntries(
        versions.slice(0, LISTED_VERSIONS + 1).map((it) => [it, `${apiOf(id)}/${it}`]),
      ),
      downloads: Object.fromEntries(
        own
          .filter((it) => it.version === version)
          .map((it) => [it.platform, describe(it).files.download]),
      ),
    };
  }

  /** Gives fewer than were asked for, as a server with a limit of its own does. */
  function search(query) {
    const ids = [...new Set(builds.map(({ id }) => id))];
    const offset = Number(query.get('offset'));
    const extensions = ids
      .slice(offset, offset + 1)
      .map((id) => ({ namespace: id.split('.')[0], name: id.split('.')[1] }));
    return { json: { offset, totalSize: ids.length, extensions } };
  }

  function answer({ path, query }) {
    const [, api, publisher, name, ...rest] = decodeURIComponent(path).split('/');
    if (api !== 'api') return undefined;
    if (publisher === '-' && name === 'search') return search(query);
    const own = builds
      .filter(({ id }) => id.toLowerCase() === `${publisher}.${name}`.toLowerCase())
      .sort((a, b) => semver.rcompare(a.version, b.version));
    if (rest[0] === 'version-references') return references(isProxy ? [] : own, query);
    const platform = TARGET.test(rest[0]) ? rest.shift() : undefined;
    const [version = 'latest', , file] = rest;
    // Without a target in the path, any platform's build answers.
    const build = own.find(
      (it) => (platform ?? it.platform) === it.platform && ['latest', it.version].includes(version),
    );
    if (!build || (build.lacks === 'metadata' && version !== 'latest')) return undefined;
    if (!file) return { json: metadata(build, own) };
    const isThere = file === fileOf(build) || (checksums && file === checksumOf(fileOf(build)));
    return isThere ? redirect(`${storage.url}/${file}?signature=short-lived`) : undefined;
  }

  const server = await startServer((request) => limiter.refusal() ?? answer(request));

  return {
    ...server,
    /** Its `downloads()` are the archives alone. */
    storage: {
      ...storage,
      downloads: () => storage.downloads().filter((path) => path.endsWith('.vsix')),
    },
    follow: limiter.follow,
    /**
     * Adds or replaces a build. `bytes` and `checksum` stand in for the right ones. A build that is
     * listed may still lack its `metadata`, its `files`, or its `download` in storage.
     */
    publish(
      release,
      {
        timestamp = '2026-01-02T03:04:05.678901Z',
        bytes,
        checksum,
        lacks,
        uploader = 'acme-ci',
        verified = true,
        ...options
      } = {},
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
        lacks,
        uploader,
        verified,
      };
      const twin = builds.findIndex((it) => fileOf(it) === fileOf(build));
      builds.splice(twin < 0 ? builds.length : twin, 1, build);
      storage.files.set(fileOf(build), lacks ? undefined : body);
      storage.files.set(checksumOf(fileOf(build)), lacks ? undefined : (checksum ?? sha256(body)));
      return body;
    },
    withdraw(release) {
      const rest = builds.filter(({ id, version }) => ![id, `${id}@${version}`].includes(release));
      builds.splice(0, builds.length, ...rest);
    },
    /** The result undoes that. */
    deprecate(id, replacement, fields) {
      deprecations.set(id, { replacement, deprecated: true, ...fields });
      return () => deprecations.delete(id);
    },
  };
}
