export interface ImageReference {
  /** Absent when the reference relies on the runtime's default registry. */
  readonly registry?: string;
  readonly repository: string;
  readonly tag?: string;
  readonly digest?: string;
}

const HOST_LABEL = '[a-zA-Z0-9](?:[a-zA-Z0-9-]*[a-zA-Z0-9])?';
const REGISTRY = new RegExp(
  `^(?:${HOST_LABEL}(?:\\.${HOST_LABEL})*|\\[[a-fA-F0-9:]+\\])(?::\\d+)?$`,
);
const PATH_PART = /^[a-z0-9]+(?:(?:[._]|__|-+)[a-z0-9]+)*$/;
const TAG = /^\w[\w.-]{0,127}$/;
const DIGEST = /^(?:sha256:[a-f0-9]{64}|sha384:[a-f0-9]{96}|sha512:[a-f0-9]{128})$/;
const MAX_NAME_LENGTH = 255;

/** Reads `[registry/]repository[:tag][@digest]` as container runtimes do, or says what is wrong. */
export function parseImageReference(text: string): ImageReference | { readonly fault: string } {
  if (/\s/.test(text)) return { fault: 'it contains a space' };
  if (text.includes('://')) return { fault: 'it starts with a URL scheme' };

  const [nameAndTag, digest] = splitAt(text, text.indexOf('@'));
  const colon = nameAndTag.lastIndexOf(':');
  const [name, tag] = splitAt(nameAndTag, colon > nameAndTag.lastIndexOf('/') ? colon : -1);
  const [first, rest] = splitAt(name, name.indexOf('/'));
  const hasRegistry = rest !== undefined && (/[.:]/.test(first) || first === 'localhost');
  const registry = hasRegistry ? first : undefined;
  const repository = hasRegistry ? rest : name;

  if (name.length > MAX_NAME_LENGTH) return { fault: 'its name is over 255 characters long' };
  if (registry !== undefined && !REGISTRY.test(registry)) {
    return { fault: 'its registry is not a host name with an optional port' };
  }
  if (/[A-Z]/.test(repository)) return { fault: 'its repository has capital letters' };
  if (!repository.split('/').every((part) => PATH_PART.test(part))) {
    return { fault: 'its repository is not letters and digits joined by ".", "_", "-" or "/"' };
  }
  if (tag !== undefined && !TAG.test(tag)) {
    return { fault: 'its tag is not 1 to 128 letters, digits, ".", "_" or "-"' };
  }
  if (digest !== undefined && !DIGEST.test(digest)) {
    return { fault: 'its digest is not "sha256:" and 64 hexadecimal digits' };
  }
  return { registry, repository, tag, digest };
}

function splitAt(text: string, index: number): [string, string | undefined] {
  return index < 0 ? [text, undefined] : [text.slice(0, index), text.slice(index + 1)];
}

/** An image's name as a container runtime expands it: `node` becomes `docker.io/library/node`. */
export function fullNameOf({ registry = 'docker.io', repository }: ImageReference): string {
  if (!/^(index\.)?docker\.io$/i.test(registry)) return `${registry.toLowerCase()}/${repository}`;
  return `docker.io/${repository.includes('/') ? '' : 'library/'}${repository}`;
}
