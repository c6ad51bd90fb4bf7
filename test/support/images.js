import { gzipSync } from 'node:zlib';
import { sha256 } from './archives.js';

const OCI = 'application/vnd.oci.image';

export const digestOf = (bytes) => `sha256:${sha256(bytes)}`;

const descriptor = (type, bytes) => ({
  mediaType: `${OCI}.${type}`,
  digest: digestOf(bytes),
  size: Buffer.byteLength(bytes),
});

/**
 * A small valid image: its `blobs`, and its `manifests` with the top one last. With `platforms` that
 * is an index. `size` is what one platform downloads.
 */
export function makeImage(seed, platforms) {
  const layer = Buffer.alloc(1024);
  const images = (platforms ?? ['linux/amd64']).map((name) => {
    const [os, architecture, variant] = name.split('/');
    const platform = { os, architecture, variant };
    const rootfs = { type: 'layers', diff_ids: [digestOf(layer)] };
    const blobs = [
      Buffer.from(JSON.stringify({ ...platform, rootfs, author: seed })),
      gzipSync(layer),
    ];
    const type = `${OCI}.manifest.v1+json`;
    const body = JSON.stringify({
      schemaVersion: 2,
      mediaType: type,
      config: descriptor('config.v1+json', blobs[0]),
      layers: [descriptor('layer.v1.tar+gzip', blobs[1])],
    });
    return { platform, blobs, manifest: { type, body } };
  });
  const manifests = images.map(({ manifest }) => manifest);
  if (platforms) {
    const type = `${OCI}.index.v1+json`;
    const entries = images.map(({ manifest, platform }) => ({
      ...descriptor('manifest.v1+json', manifest.body),
      platform,
    }));
    manifests.push({
      type,
      body: JSON.stringify({ schemaVersion: 2, mediaType: type, manifests: entries }),
    });
  }
  const size = images[0].blobs[0].length + images[0].blobs[1].length;
  return {
    blobs: images.flatMap((it) => it.blobs),
    manifests,
    size,
    digest: digestOf(manifests.at(-1).body),
  };
}
