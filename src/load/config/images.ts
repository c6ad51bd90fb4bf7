import { parseImageReference } from '../../model/images.ts';
import type { ImageSettings } from '../../model/registry.ts';
import type { ConfigFile } from '../../model/schemas/config.ts';
import { quote } from '../../util/text.ts';
import type { Place } from '../yaml/place.ts';

export function readImageSettings(
  { pin = false, rewrite = {} }: ConfigFile['images'] = {},
  place: Place,
): ImageSettings {
  const rules = Object.entries(rewrite).map(([from, to]) => {
    const at = place.at('rewrite', from);
    return { from: readPrefix(from, at), to: readPrefix(to, at) };
  });
  return { pin, rewrite: rules.sort((a, b) => b.from.length - a.from.length) };
}

/** Reads an image registry with an optional path, such as `quay.io/acme`. */
export function readPrefix(written: string, place: Place): string {
  const [host = '', ...path] = written.trim().replace(/\/+$/, '').split('/');
  const prefix = [host.toLowerCase().replace(/^index\.docker\.io$/, 'docker.io'), ...path].join(
    '/',
  );
  const image = parseImageReference(`${prefix}/a`);
  if ('fault' in image || image.registry === undefined) {
    place.error({
      code: 'invalid-image',
      message: `${quote(written)} is not an image registry, or a path in one.`,
      fix: 'Write a host such as docker.io or mirror.example.com/quay, with no scheme, tag or wildcard.',
    });
  }
  return prefix;
}
