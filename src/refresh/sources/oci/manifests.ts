import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import * as z from 'zod';
import { attempt, Fault } from '../../../model/fault.ts';
import type { ImageFacts } from '../../../model/schemas/lock.ts';
import { compareText } from '../../../util/text.ts';
import { statusFault } from '../../../net/failures.ts';
import type { Cache } from '../../../cache/cache.ts';
import { parseReply } from '../api.ts';
import type { Repository } from './repository.ts';

/** All four, always: with fewer a registry answers 404, or with one platform's digest. */
const headers = {
  accept: [
    'application/vnd.oci.image.index.v1+json',
    'application/vnd.oci.image.manifest.v1+json',
    'application/vnd.docker.distribution.manifest.list.v2+json',
    'application/vnd.docker.distribution.manifest.v2+json',
  ].join(', '),
};

const DIGEST = /^(sha256|sha384|sha512):[0-9a-f]{64,128}$/;
const MAX_MANIFESTS = 256;
const FIXES = { gone: 'Correct the image, or block the versions that use it.' };

const word = z
  .string()
  .regex(/^[-.\w]{0,64}$/)
  .nullish();
const platformSchema = z.object({ os: word, architecture: word, variant: word });
const descriptor = z.object({
  digest: z.string().regex(DIGEST),
  size: z
    .int()
    .min(0)
    .max(2 ** 40),
});
const manifestSchema = z.object({
  schemaVersion: z.number(),
  manifests: z.array(descriptor.extend({ platform: platformSchema.nullish() })).nullish(),
  config: descriptor.nullish(),
  layers: z.array(descriptor).nullish(),
});

type Platform = z.output<typeof platformSchema>;

/** What a tag or digest stands for. A HEAD tells that, and costs no pull on Docker Hub. */
export async function resolveDigest(
  repository: Repository,
  cache: Cache,
  reference: string,
): Promise<string> {
  const head = await repository.get(`manifests/${reference}`, { method: 'HEAD', headers });
  if (head.status !== 200 && head.status !== 405) throw statusFault(head, FIXES);
  if (/distribution\.manifest\.v1\b/.test(head.header('content-type') ?? '')) throw obsolete();
  const announced = DIGEST.test(reference) ? reference : head.header('docker-content-digest');
  if (head.status === 200 && announced !== undefined && DIGEST.test(announced)) return announced;
  return (await getManifest(repository, cache, reference)).digest;
}

/** Each platform's download size. `absent` names the platforms whose manifests the registry lacks. */
export async function measure(repository: Repository, cache: Cache, digest: string) {
  const seen = new Set<string>();
  const absent: string[] = [];

  async function sizesOf(own: string, stated?: Platform | null): Promise<ImageFacts['platforms']> {
    const { manifests, config, layers } = (await getManifest(repository, cache, own)).manifest;
    if (config) {
      const platform = nameOf(stated ?? (await readPlatform(repository, config.digest)));
      return [{ platform, size: (layers ?? []).reduce((sum, it) => sum + it.size, config.size) }];
    }
    const found: ImageFacts['platforms'] = [];
    for (const { digest: child, platform } of manifests ?? []) {
      // Build attestations are listed as images for "unknown/unknown".
      const key = JSON.stringify([child, platform]);
      if (platform?.os === 'unknown' || seen.has(key) || seen.size >= MAX_MANIFESTS) continue;
      seen.add(key);
      const sizes = await attempt(() => sizesOf(child, platform));
      if (!(sizes instanceof Fault)) found.push(...sizes);
      else if (sizes.code === 'dead-link') absent.push(nameOf(platform ?? {}));
      else throw sizes;
    }
    return found;
  }

  const platforms = await sizesOf(digest);
  return {
    platforms: platforms.sort((a, b) => compareText(a.platform, b.platform) || a.size - b.size),
    absent,
  };
}

function nameOf({ os, architecture, variant }: Platform): string {
  return [os ?? 'unknown', architecture ?? 'unknown', variant].filter(Boolean).join('/');
}

async function getManifest(repository: Repository, cache: Cache, reference: string) {
  const kept = await readKept(cache, reference);
  if (kept) return { manifest: kept, digest: reference };
  const reply = await repository.pull(reference, { headers });
  if (reply.status !== 200) throw statusFault(reply, FIXES);
  const manifest = parseReply(reply, manifestSchema);
  if (manifest.schemaVersion !== 2) throw obsolete();
  const announced = DIGEST.test(reference) ? reference : reply.header('docker-content-digest');
  const digest = checkedDigest(reply.bytes, announced);
  cache.keepBytes(reply.bytes);
  return { manifest, digest };
}

/** The cache checks a file against its hash, so what it has under a digest is what the registry has. */
async function readKept(cache: Cache, digest: string) {
  const sha256 = /^sha256:([0-9a-f]{64})$/.exec(digest)?.[1];
  const path = sha256 && (await cache.find('files', { sha256 }));
  try {
    return path ? manifestSchema.parse(JSON.parse(await readFile(path, 'utf8'))) : undefined;
  } catch {
    // A digest may name any file that the cache has.
    return undefined;
  }
}

function obsolete(): Fault {
  return new Fault({
    code: 'source-failed',
    message: 'It has an obsolete schema 1 manifest, which current runtimes do not pull.',
    fix: 'Push it again with a current tool, or block it.',
  });
}

/** Of the exact bytes, never of the parsed JSON. */
function checkedDigest(bytes: Buffer, announced: string | undefined): string {
  const algorithm = DIGEST.exec(announced ?? '')?.[1] ?? 'sha256';
  const digest = `${algorithm}:${createHash(algorithm).update(bytes).digest('hex')}`;
  if (announced === undefined || announced === digest) return digest;
  throw new Fault({
    code: 'bad-download',
    message: 'What the registry sent does not have the digest that it should.',
    fix: 'Try again, and check whether a proxy rewrites replies.',
  });
}

/** An image that is not in an index states its platform only in its configuration. */
async function readPlatform(repository: Repository, digest: string): Promise<Platform> {
  const reply = await repository.get(`blobs/${digest}`);
  if (reply.status !== 200) throw statusFault(reply, FIXES);
  checkedDigest(reply.bytes, digest);
  return parseReply(reply, platformSchema);
}
