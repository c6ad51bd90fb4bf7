import { REGISTRY_RELATIVE, type Archive, type LocalFile } from '../../model/archives.ts';
import type { Plugin } from '../../model/catalog.ts';
import { outsideChe } from '../../model/paths.ts';
import { encodePath } from '../../model/urls.ts';
import { mapReleases } from '../../resolve/map-releases.ts';

const moved = (file: LocalFile | undefined) => file && { ...file, path: outsideChe(file.path) };

/** Moves archives and icons out of `v3/`, for an output that has no Che API. */
export function moveOutsideChe(plugins: readonly Plugin[]): Plugin[] {
  return mapReleases(plugins, (release) => ({
    ...release,
    icon: { file: moved(release.icon.file) },
    archives: release.archives.map(moveArchive),
  }));
}

function moveArchive(archive: Archive): Archive {
  const { url, contents } = archive;
  const file = moved(archive.file);
  return {
    ...archive,
    url: file && url.startsWith(REGISTRY_RELATIVE) ? encodePath(file.path) : url,
    file,
    contents: contents && { ...contents, icon: moved(contents.icon) },
  };
}
