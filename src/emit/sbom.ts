// A CycloneDX 1.6 bill of materials. It has no time and no serial number, so that it is reproducible.
import { toJson } from '../formats/serialize.ts';
import { extensionsOf, mainArchiveOf, type Archive } from '../model/archives.ts';
import type { Catalog } from '../model/catalog.ts';
import { toManifestVersion } from '../model/extensions.ts';
import { pluginId, pluginKey, releaseId, splitExtensionId } from '../model/ids.ts';
import { fullNameOf, parseImageReference } from '../model/images.ts';
import { paths } from '../model/paths.ts';
import { UNIVERSAL } from '../model/platforms.ts';
import { allContainersOf, type Release } from '../model/release.ts';
import { distinctBy, unlessEmpty } from '../util/collections.ts';
import { outputFile, type Batch } from './output.ts';

type SbomComponent = Readonly<Record<string, unknown>> & { readonly 'bom-ref': string };

type Licences = Map<string, object>;
interface Context {
  readonly baseUrl?: string;
  readonly licences: Licences;
}

export async function emitSbom({
  plugins,
  settings: { title, baseUrl },
}: Catalog): Promise<Batch[]> {
  const all = plugins.flatMap((plugin) => plugin.releases);
  const context = { baseUrl, licences: await licencesIn(all) };
  const latest = new Map(plugins.map((it) => [pluginKey(it), it.latest]));
  const releases = all.map((release) => ({ release, components: componentsOf(release, context) }));
  const mainOf = (release: Release) => {
    const sha256 = mainArchiveOf(release)?.facts?.sha256;
    return sha256 === undefined ? releaseId(release) : refOf(sha256);
  };
  const dependencies = releases.flatMap(({ release, components }) => {
    const needed = release.dependencies.flatMap(
      ({ plugin }) => (plugin && latest.get(pluginKey(plugin))) ?? [],
    );
    const isBuild = (it: SbomComponent) =>
      it['bom-ref'] === mainOf(release) || it.type !== 'container';
    const images = components.filter((it) => !isBuild(it)).map((it) => it['bom-ref']);
    const dependsOn = [...new Set([...needed.map(mainOf), ...images])];
    return components
      .filter(isBuild)
      .map(({ 'bom-ref': ref }) => ({ ref, dependsOn: dependsOn.filter((it) => it !== ref) }));
  });
  const sbom = {
    bomFormat: 'CycloneDX',
    specVersion: '1.6',
    version: 1,
    metadata: { component: { type: 'application', name: title } },
    components: distinctBy(
      releases.flatMap((it) => it.components),
      (it) => it['bom-ref'],
    ),
    dependencies: distinctBy(dependencies, ({ ref }) => ref),
  };
  return [outputFile(paths.sbom, 'index', sbom, toJson)];
}

const refOf = (sha256: string) => `sha256:${sha256}`;

/** Its archives and its images. A release that no archive speaks for stands by its own name. */
function componentsOf(release: Release, context: Context): SbomComponent[] {
  const { publisher: group, name, version, archives } = release;
  const own = { type: 'application', 'bom-ref': releaseId(release), group, name, version };
  return [
    ...(mainArchiveOf(release)?.facts ? [] : [own]),
    ...archives.flatMap((it) => archiveComponent(it, release, context) ?? []),
    ...allContainersOf(release).map(({ image }) => imageComponent(image, release)),
  ];
}

function archiveComponent(
  { url, facts }: Archive,
  release: Release,
  { baseUrl, licences }: Context,
): SbomComponent | undefined {
  if (!facts) return undefined;
  const { id, platform, license, format } = facts.extension;
  const { publisher, name } = splitExtensionId(id);
  const version = toManifestVersion(facts.extension.version);
  // Without one, a purl means Microsoft's Marketplace.
  const repository =
    /^(https?:\/\/.+?)\/api\/.+\/file\/[^/]+$/.exec(url)?.[1] ?? baseUrl?.replace(/\/$/, '');
  const qualifiers = [
    ...(platform === UNIVERSAL ? [] : [`platform=${platform}`]),
    ...(repository
      ? [`repository_url=${encodeURIComponent(repository).replaceAll('%3A', ':')}`]
      : []),
  ];
  const purl = `pkg:vscode-extension/${`${publisher}/${name}@${encodeURIComponent(version)}`.replace(/%..|[A-Z]/g, (it) => (it.length > 1 ? it : it.toLowerCase()))}`;
  return {
    type: 'application',
    'bom-ref': refOf(facts.sha256),
    group: publisher,
    name,
    version,
    purl:
      format === 'vsix'
        ? [purl, unlessEmpty(qualifiers)?.join('&')].filter(Boolean).join('?')
        : undefined,
    hashes: [{ alg: 'SHA-256', content: facts.sha256 }],
    licenses: license && [licences.get(license)],
    properties: [{ name: 'pegboard:plugin', value: pluginId(release) }],
  };
}

/** For each text that an archive gives as its licence. The parser is loaded only for an unusual one. */
async function licencesIn(releases: readonly Release[]): Promise<Licences> {
  const texts = new Set(releases.flatMap(extensionsOf).flatMap((it) => it.license ?? []));
  const licences: Licences = new Map();
  for (const text of texts) {
    const expression = COMMON.has(text)
      ? text
      : (await import('../util/spdx.ts')).licenceExpression(text);
    if (expression === undefined) licences.set(text, { license: { name: text } });
    else
      licences.set(text, COMMON.has(expression) ? { license: { id: expression } } : { expression });
  }
  return licences;
}

/** An `id` must be on the list that a reader's schema has, which may be older than ours. Any expression is valid. */
const COMMON = new Set(
  'MIT Apache-2.0 ISC BSD-2-Clause BSD-3-Clause EPL-1.0 EPL-2.0 MPL-2.0 Unlicense CC0-1.0 0BSD'.split(
    ' ',
  ),
);

function imageComponent(image: string, { images }: Release): SbomComponent {
  const reference = parseImageReference(image);
  const parsed = 'fault' in reference ? undefined : reference;
  const digest = parsed?.digest ?? images.find((it) => it.image === image)?.digest;
  const [, sha256] = /^sha256:([\da-f]{64})$/.exec(digest ?? '') ?? [];
  return {
    type: 'container',
    'bom-ref': `image:${image}${parsed?.digest || !digest ? '' : `@${digest}`}`,
    name: parsed ? fullNameOf(parsed) : image,
    version: parsed?.tag ?? digest,
    hashes: sha256 && [{ alg: 'SHA-256', content: sha256 }],
  };
}
