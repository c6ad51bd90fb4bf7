import valid from 'semver/functions/valid.js';
import { galleryArchivesOf } from '../../model/archives.ts';
import type { Plugin } from '../../model/catalog.ts';
import { toManifestVersion } from '../../model/extensions.ts';
import { pluginId } from '../../model/ids.ts';
import { groupBy } from '../../util/collections.ts';
import type { Reporter } from '../reporter.ts';

/** How VS Code reads a version in an allow list. It passes over any other. */
const LISTED_VERSION = /^\d+\.\d+\.\d+(-.*)?$/;

/** Warns of versions such as `1.0.0+7`, which editors install, but not under a list of allowed versions. */
export function reportUnlistable(plugins: readonly Plugin[], report: Reporter): void {
  for (const plugin of plugins) {
    const found = plugin.releases.flatMap((release) =>
      galleryArchivesOf(release).flatMap(({ url, facts, ownership, isHeldBack }) => {
        if (!facts || ownership || isHeldBack) return [];
        const version = toManifestVersion(facts.extension.version);
        return valid(version) && !LISTED_VERSION.test(version)
          ? { release, url, id: facts.extension.id, version }
          : [];
      }),
    );
    for (const [id, same] of groupBy(found, (it) => it.id)) {
      const list = (texts: string[]) => [...new Set(texts)].join(', ');
      report('warning', same[0].release, same[0].url, {
        code: 'unlistable-version',
        message: `An editor with the allow list "allowed-versions" refuses ${id} ${list(same.map((it) => it.version))}, because it cannot read such a version there.`,
        fix: `Replace it with an archive whose version is like 1.0.0 or 1.0.0-7, or list ${list(same.map((it) => `${pluginId(plugin)}@${it.release.version}`))} under "block".`,
      });
    }
  }
}
