import { Fault } from '../../../model/fault.ts';
import { fullNameOf, parseImageReference, type ImageReference } from '../../../model/images.ts';
import type { ImageFacts } from '../../../model/schemas/lock.ts';
import { parseUrl } from '../../../model/urls.ts';
import { once, type Source, type SourceContext } from '../source.ts';
import { loginFor, readDockerConfig } from './docker-config.ts';
import { resolveImage } from './manifests.ts';
import { Repository } from './repository.ts';
import { hasNumbers, newerTags } from './tags.ts';

interface Query {
  readonly image: string;
  /** What the lock says, which saves requests if it still holds. */
  readonly known?: ImageFacts;
}

export interface ImageAnswer extends ImageFacts {
  readonly newerTags: readonly string[];
}

/** Where a container runtime would ask. */
export function locate(reference: ImageReference) {
  const [host = '', ...path] = fullNameOf(reference).split('/');
  return { host: host === 'docker.io' ? 'registry-1.docker.io' : host, name: path.join('/') };
}

export class Oci implements Source<Query, Promise<ImageAnswer>> {
  readonly #context: SourceContext;
  readonly #config = once(() => readDockerConfig(this.#context.env));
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
    const repository = this.#repository(locate(reference));
    const facts = await resolveImage(repository, digest ?? tag, known);
    const newer = hasNumbers(tag) ? newerTags(tag, await repository.tags()) : [];
    return { digest: facts.digest, platforms: facts.platforms, newerTags: newer };
  }

  #repository({ host, name }: { host: string; name: string }): Repository {
    const login = async () => loginFor(await this.#config(), host, name);
    const repository =
      this.#repositories.get(`${host}/${name}`) ?? new Repository(this.#context, host, name, login);
    this.#repositories.set(`${host}/${name}`, repository);
    return repository;
  }
}
