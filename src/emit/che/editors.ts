import { toDevfile } from '../../formats/devfile/devfile.ts';
import { toYaml } from '../../formats/yaml.ts';
import { kubernetesName, releaseId } from '../../model/ids.ts';
import { paths } from '../../model/paths.ts';
import { allContainersOf, cheUrlsOf, type Release } from '../../model/release.ts';
import { textHash } from '../../util/text.ts';
import { outputFile, type Batch } from '../output.ts';

/** Che's dashboard lists the editors in the ConfigMaps that have the first two of these. */
const LABELS = {
  'app.kubernetes.io/part-of': 'che.eclipse.org',
  'app.kubernetes.io/component': 'editor-definition',
  'app.kubernetes.io/managed-by': 'pegboard',
};

/** An editor's own devfile with its id, icon and images as published, or else one made from the entry. */
export function devfileOf(release: Release, needsId = false): object {
  const { devfile, publisher, version } = release;
  if (!devfile) return toDevfile(release.name, [{ ...release, archiveUrls: cheUrlsOf(release) }]);
  const images = new Map(
    (release.devfileContainers ?? allContainersOf(release)).map((it) => [it.name, it.image]),
  );
  const { metadata } = devfile;
  return {
    ...devfile,
    // One beside a meta.yaml is served as written, as Che's registry did. Only a ConfigMap must say which it is.
    metadata:
      release.devfileContainers && !needsId
        ? metadata
        : {
            ...metadata,
            // Kubernetes objects are named after it.
            name: release.name.toLowerCase(),
            icon: release.icon.url,
            attributes: { ...metadata.attributes, publisher, version },
          },
    components: devfile.components.map((it) =>
      it.container ? { ...it, container: { ...it.container, image: images.get(it.name) } } : it,
    ),
  };
}

/** One ConfigMap for each editor that is a devfile, because one for all could outgrow its size limit. */
export function editorDefinitionFiles(releases: readonly Release[]): Batch[] {
  const editors = releases.filter(({ devfile, type }) => devfile && type === 'Che Editor');
  const toList = (all: readonly Release[]) =>
    toYaml({ apiVersion: 'v1', kind: 'List', items: all.map(toConfigMap) });
  return editors.length > 0 ? [outputFile(paths.cheEditors, 'index', editors, toList)] : [];
}

function toConfigMap(release: Release) {
  const id = releaseId(release);
  const name = `${kubernetesName(id)}-${textHash(id).toString(36)}`;
  return {
    apiVersion: 'v1',
    kind: 'ConfigMap',
    metadata: { name, labels: LABELS },
    data: { [`${name}.yaml`]: toYaml(devfileOf(release, true)) },
  };
}
