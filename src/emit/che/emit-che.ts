import { toJson, toLines } from '../../formats/serialize.ts';
import { toYaml } from '../../formats/yaml.ts';
import {
  cheLatestOf,
  mountPathOf,
  type Catalog,
  type Plugin,
  type Settings,
} from '../../model/catalog.ts';
import { releaseId } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import {
  allContainersOf,
  hasDevfile,
  isExtension,
  isRunnable,
  type Release,
} from '../../model/release.ts';
import { LATEST } from '../../model/versions.ts';
import { compareText } from '../../util/text.ts';
import { batch, fixedFile, outputFile, type Batch, type OutputFile } from '../output.ts';
import { DEFAULT_ICON, DEFAULT_ICON_URL } from './default-icon.ts';
import { devfileOf, editorDefinitionFiles } from './editors.ts';
import { toIndexRow } from './index-rows.ts';
import { toMeta } from './meta.ts';
import { recommendationFiles } from './recommendations.ts';
import { toTheiaPlugin } from './theia-plugin.ts';

/** What `v3/` has of the registry as a whole. */
export function emitChe(catalog: Catalog): Batch[] {
  const { plugins, settings } = catalog;
  if (!settings.clients.includes('che')) return [];
  const releases = plugins
    .flatMap(publishedReleases)
    .sort((a, b) => compareText(releaseId(a), releaseId(b)));
  const basePath = mountPathOf(settings);
  const rows = releases.map((release) => toIndexRow(release, basePath));
  const images = releases.flatMap(allContainersOf).map((container) => container.image);

  // Entries that were copied from an output name the default icon, and bring it along.
  const defaultIcon = paths.che + DEFAULT_ICON_URL;
  const hasOwn = plugins
    .flatMap((it) => it.releases)
    .some((it) => it.icon.file?.path === defaultIcon);

  return [
    ...(hasOwn ? [] : [fixedFile(defaultIcon, 'leaf', DEFAULT_ICON)]),
    batch(paths.cheIndex, rows, (it) =>
      withDirectoryCopy({ path: paths.cheIndex, stage: 'index', content: toJson(it) }),
    ),
    outputFile(paths.cheImages, 'index', [...new Set(images)].sort(compareText), toLines),
    ...editorDefinitionFiles(releases),
    ...recommendationFiles(catalog),
  ];
}

export function cheFilesOf(plugin: Plugin, { clients }: Settings): OutputFile[] {
  return clients.includes('che') ? publishedReleases(plugin).flatMap(releaseFiles) : [];
}

/** `latest` is a full copy under that version: the broker names folders after what it reads. */
function publishedReleases(plugin: Plugin): Release[] {
  const numbered = plugin.releases.filter((release) => release.version !== LATEST);
  const latest = cheLatestOf(plugin);
  return [...numbered.filter(isRunnable), ...(latest ? [{ ...latest, version: LATEST }] : [])];
}

function releaseFiles(release: Release): OutputFile[] {
  const yamlFile = (name: string, convert: (release: Release) => object): OutputFile => ({
    path: paths.cheRelease(release) + name,
    stage: 'leaf',
    content: toYaml(convert(release)),
  });

  const files = withDirectoryCopy(yamlFile('meta.yaml', toMeta));
  if (hasDevfile(release)) files.push(yamlFile('devfile.yaml', devfileOf));
  if (isExtension(release.type)) files.push(yamlFile('che-theia-plugin.yaml', toTheiaPlugin));
  return files;
}

/** Che-Theia asks for folders, and index.html is the one name that every static host answers with. */
function withDirectoryCopy(file: OutputFile): OutputFile[] {
  return [file, { ...file, path: file.path.replace(/[^/]+$/, 'index.html') }];
}
