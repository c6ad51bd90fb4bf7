import pLimit, { type LimitFunction } from 'p-limit';
import { attempt, Fault } from '../../../model/fault.ts';
import { fullNameOf, parseImageReference, type ImageReference } from '../../../model/images.ts';
import type { ImageFacts } from '../../../model/schemas/lock.ts';
import { parseUrl } from '../../../model/urls.ts';
import { once } from '../../../util/once.ts';
import type { SourceContext } from '../source.ts';
import { loginFor, readDockerConfig } from './docker-config.ts';
import { measure, resolveDigest } from './manifests.ts';
import { Repository, type Quota } from './repository.ts';
import { hasNumbers, newerTags } from './tags.ts';

interface Query {
  readonly image: string;
  /** What the lock says, which saves requests if it still holds. */
  readonly known?: ImageFacts;
}

export interface ImageAnswer extends ImageFacts {
  readonly newerTags: readonly string[];
  /** What could not be found out, although the digest was. */
  readonly shortfalls: readonly Fault[];
}

/** Where a container runtime would ask. */
export function locate(reference: ImageReference) {
  const [host = '', ...path] = fullNameOf(reference).split('/');
  return { host: host === 'docker.io' ? 'registry-1.docker.io' : host, name: path.join('/') };
}

/** Few, so that a quota ends with whole images measured and not with a part of each. */
const MEASURED_AT_ONCE = 2;

export class Oci {
  readonly #context: SourceContext;
  readonly #config = once(() => readDockerConfig(this.#context.env));
  readonly #hosts = new Map<string, { quota: Quota; queue: LimitFunction }>();
  readonly #repositories = new Map<string, Repository>();
  /** One answer for each image, so that plug-ins that share a tag lock the same digest. */
  readonly #answers = new Map<string, Promise<ImageAnswer>>();

  constructor(context: SourceContext) {
    this.#context = context;
  }

  lookUp(query: Query): Promise<ImageAnswer> {
    const answer = this.#answers.get(query.image) ?? this.#ask(query);
    this.#answers.set(query.image, answer);
    return answer;
  }

  async #ask({ image, known }: Query): Promise<ImageAnswer> {
    const reference = parseImageReference(image);
    if ('fault' in reference || !parseUrl(`https://${locate(reference).host}`)) {
      throw new Fault({
        code: 'invalid-image',
        message: 'It is not an image reference.',
        fix: 'Correct it.',
      });
    }
    const { tag = 'latest', digest } = reference;
    const place = locate(reference);
    const repository = this.#repository(place);
    const found = await resolveDigest(repository, this.#context.cache, digest ?? tag);
    const sizes =
      found === known?.digest && known.platforms.length > 0
        ? { platforms: known.platforms, shortfalls: [] }
        : await this.#host(place.host).queue(() => this.#measure(repository, found));
    const { tags, fault } = hasNumbers(tag) ? await repository.tags() : { tags: [] };
    return {
      digest: found,
      platforms: sizes.platforms,
      newerTags: newerTags(tag, tags),
      shortfalls: [...sizes.shortfalls, ...(fault ? [tagsShortfall(fault)] : [])],
    };
  }

  /** Sizes only inform, so nothing but a forged manifest keeps the digest from being locked. */
  async #measure(repository: Repository, digest: string) {
    const sizes = await attempt(() => measure(repository, this.#context.cache, digest));
    if (sizes instanceof Fault) {
      if (sizes.code === 'bad-download') throw sizes;
      const message = `Its digest is locked, but not yet its sizes. ${sizes.message}`;
      return {
        platforms: [],
        shortfalls: [new Fault({ code: sizes.code, message, fix: sizes.fix })],
      };
    }
    const shortfalls = sizes.absent.map(
      (platform) =>
        new Fault({
          code: 'dead-link',
          message: `Its index lists ${platform}, which the registry does not have. The rest is locked.`,
          fix: 'If workspaces run on that platform, push the image again.',
        }),
    );
    return { platforms: sizes.platforms, shortfalls };
  }

  #host(host: string) {
    const known = this.#hosts.get(host) ?? { quota: {}, queue: pLimit(MEASURED_AT_ONCE) };
    this.#hosts.set(host, known);
    return known;
  }

  #repository({ host, name }: { host: string; name: string }): Repository {
    const login = async () => loginFor(await this.#config(), host, name);
    const repository =
      this.#repositories.get(`${host}/${name}`) ??
      new Repository(this.#context, { host, name, login, quota: this.#host(host).quota });
    this.#repositories.set(`${host}/${name}`, repository);
    return repository;
  }
}

/** It never is a `dead-link`, since the image is there. */
function tagsShortfall({ message, fix }: Fault): Fault {
  return new Fault({
    code: 'source-failed',
    message: `Its digest is locked, but its tags could not be listed, so newer ones may be missed. ${message}`,
    fix,
  });
}
