import type { Catalog, ImageCopy } from '../../model/catalog.ts';
import { distinctBy } from '../../util/collections.ts';
import { fullNameOf, parseImageReference } from '../../model/images.ts';
import type { Finding, Problems } from '../../model/problem.ts';
import type { ImageSettings, Registry } from '../../model/registry.ts';
import type { Container } from '../../model/schemas/spec.ts';
import { quoteAddress } from '../../util/text.ts';
import { mapReleases } from '../map-releases.ts';
import { reporterFor } from '../reporter.ts';
import type { ImageOverrides } from './variables.ts';

interface Relocation {
  readonly image: string;
  readonly copy?: ImageCopy;
}

/** Applies `images.pin`, then `images.rewrite`, then Che's environment variables, to every container's image. */
export function relocateImages(
  plugins: Catalog['plugins'],
  registry: Registry,
  overrides: ImageOverrides,
  problems: Problems,
): Pick<Catalog, 'plugins' | 'imageCopies'> {
  const { pin, rewrite } = registry.images;
  if (!pin && rewrite.length === 0 && !Object.values(overrides).some(Boolean))
    return { plugins, imageCopies: [] };
  const report = reporterFor(registry, problems);
  const copies: ImageCopy[] = [];
  const sourceOf = new Map<string, string>();

  const relocated = mapReleases(plugins, (release) => {
    const moved = new Map<string, string>();
    function move(container: Container): Container {
      const written = container.image;
      const digest = release.images.find((it) => it.image === written)?.digest;
      const { image, copy } = relocate(written, pin ? digest : undefined, rewrite, overrides);
      const rival = copy && (sourceOf.get(image) ?? copy.source);
      const fault = parseImageReference(image);
      if (pin && !digest && !written.includes('@'))
        report('error', release, written, notLocked(written));
      else if ('fault' in fault && image !== written)
        report('error', release, written, invalid(image, fault.fault));
      else if (rival && rival !== copy.source && !image.includes('@'))
        report('warning', release, written, collision(written, rival, image));
      if (copy) copies.push(copy);
      if (rival) sourceOf.set(image, rival);
      moved.set(written, image);
      return { ...container, image };
    }
    const [containers, initContainers] = [
      release.containers.map(move),
      release.initContainers.map(move),
    ];
    const devfileContainers = release.devfileContainers?.map(move);
    // The lock has no digest or size for an overriding tag.
    const images = overrides.tag
      ? []
      : release.images.map((it) => ({ ...it, image: moved.get(it.image) ?? it.image }));
    return {
      ...release,
      containers,
      initContainers,
      images,
      ...(devfileContainers && { devfileContainers }),
    };
  });
  const imageCopies = distinctBy(copies, (it) => `${it.source} ${it.target}`);
  return { plugins: relocated, imageCopies };
}

function relocate(
  written: string,
  pinned: string | undefined,
  rewrite: ImageSettings['rewrite'],
  overrides: ImageOverrides,
): Relocation {
  const reference = parseImageReference(written);
  if ('fault' in reference) return { image: written };
  const from = fullNameOf(reference);
  const to = withOverrides(rewritten(from, rewrite), overrides);
  const digest = reference.digest ?? pinned;
  const tag = overrides.tag ?? reference.tag;
  const isMoved = to !== from || tag !== reference.tag;
  if (!isMoved && digest === reference.digest) return { image: written };

  const at = (name: string, byTag: string | undefined) =>
    digest && !byTag ? `${name}@${digest}` : `${name}:${byTag ?? 'latest'}`;
  const unpinned = digest ? undefined : reference.tag;
  const image = at(to, overrides.tag ?? unpinned);
  // The copy keeps its tag even when pinned, because registries delete untagged images.
  return { image, copy: isMoved ? { source: at(from, unpinned), target: at(to, tag) } : undefined };
}

function rewritten(name: string, rewrite: ImageSettings['rewrite']): string {
  const rule = rewrite.find(({ from }) => `${name}/`.startsWith(`${from}/`));
  return rule ? rule.to + name.slice(rule.from.length) : name;
}

function withOverrides(name: string, { registry, organization }: ImageOverrides): string {
  const [host, ...path] = name.split('/');
  return [registry ?? host, ...(organization ? [organization, path.at(-1)] : path)].join('/');
}

function notLocked(image: string): Finding {
  return {
    code: 'not-locked',
    message: `${quoteAddress(image)} has no locked digest, so it cannot be pinned.`,
    fix: 'Run "pegboard refresh", or turn "images.pin" off.',
  };
}

function invalid(image: string, fault: string): Finding {
  return {
    code: 'invalid-image',
    message: `This image would become ${quoteAddress(image)}, but ${fault}.`,
    fix: 'Change "images.rewrite".',
  };
}

function collision(written: string, rival: string, image: string): Finding {
  return {
    code: 'image-collision',
    message: `Both ${quoteAddress(written)} and ${quoteAddress(rival)} become ${quoteAddress(image)}.`,
    fix: 'Give each source a path of its own in "images.rewrite", or set "images.pin".',
  };
}
