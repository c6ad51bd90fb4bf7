import { createHash } from 'node:crypto';
import * as z from 'zod';
import { Fault } from '../../../model/fault.ts';
import type { ImageFacts } from '../../../model/schemas/lock.ts';
import { compareText } from '../../../model/text.ts';
import { statusFault } from '../../../net/failures.ts';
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

type Manifest = z.output<typeof manifestSchema>;
type Platform = z.output<typeof platformSchema>;

/** What a tag or digest stands for. If that is still `known`, it costs no pull on Docker Hub. */
export async function resolveImage(
  repository: Repository,
  reference: string,
  known?: ImageFacts,
): Promise<ImageFacts> {
  const head = await repository.get(`manifests/${reference}`, { method: 'HEAD', headers });
  if (head.status === 200 && known && head.header('docker-content-digest') === known.digest)
    return known;
  if (head.status !== 200 && head.status !== 405) throw statusFault(head, FIXES);

  const { manifest, digest } = await getManifest(repository, reference);
  if (digest === known?.digest) return known;
  const platforms = await platformsOf(repository, manifest, undefined, new Set());
  return {
    digest,
    platforms: platforms.sort((a, b) => compareText(a.platform, b.platform) || a.size - b.size),
  };
}

async function getManifest(repository: Repository, reference: string) {
  const reply = await repository.get(`manifests/${reference}`, { headers });
  if (reply.status !== 200) throw statusFault(reply, FIXES);
  const manifest = parseReply(reply, manifestSchema);
  if (manifest.schemaVersion !== 2) {
    const message = 'It has an obsolete schema 1 manifest, which current runtimes do not pull.';
    throw new Fault({
      code: 'source-failed',
      message,
      fix: 'Push it again with a current tool, or block it.',
    });
  }
  const announced = DIGEST.test(reference) ? reference : reply.header('docker-content-digest');
  return { manifest, digest: checkedDigest(reply.bytes, announced) };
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

async function platformsOf(
  repository: Repository,
  { manifests, config, layers }: Manifest,
  stated: Platform | null | undefined,
  seen: Set<string>,
): Promise<ImageFacts['platforms']> {
  if (config) {
    const { os, architecture, variant } = stated ?? (await readPlatform(repository, config.digest));
    const size = (layers ?? []).reduce((sum, layer) => sum + layer.size, config.size);
    const platform = [os ?? 'unknown', architecture ?? 'unknown', variant]
      .filter(Boolean)
      .join('/');
    return [{ platform, size }];
  }
  const found: ImageFacts['platforms'] = [];
  for (const { digest, platform } of manifests ?? []) {
    // Build attestations are listed as images for "unknown/unknown".
    const key = JSON.stringify([digest, platform]);
    if (platform?.os === 'unknown' || seen.has(key) || seen.size >= MAX_MANIFESTS) continue;
    seen.add(key);
    const { manifest } = await getManifest(repository, digest);
    found.push(...(await platformsOf(repository, manifest, platform, seen)));
  }
  return found;
}

/** An image that is not in an index states its platform only in its configuration. */
async function readPlatform(repository: Repository, digest: string): Promise<Platform> {
  const reply = await repository.get(`blobs/${digest}`);
  if (reply.status !== 200) throw statusFault(reply, FIXES);
  checkedDigest(reply.bytes, digest);
  return parseReply(reply, platformSchema);
}
