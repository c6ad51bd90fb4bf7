import valid from 'semver/functions/valid.js';
import type { Plugin } from '../../model/catalog.ts';
import { groupBy } from '../../util/collections.ts';
import { isEngineRange } from '../../model/engines.ts';
import { isForEditors, toManifestVersion } from '../../model/extensions.ts';
import { pluginId } from '../../model/ids.ts';
import type { Extension } from '../../model/schemas/lock.ts';
import { quote } from '../../util/text.ts';
import type { Reporter } from '../reporter.ts';

/** The extension ids that VS Code accepts. */
const EDITOR_ID = /^[a-z0-9][-a-z0-9]*\.[a-z0-9][-a-z0-9]*$/i;

/** Warns of archives whose manifest editors refuse, though Che takes them. Once for each plug-in and cause. */
export function reportUninstallable(plugins: readonly Plugin[], report: Reporter): void {
  for (const plugin of plugins) {
    const found = plugin.releases.flatMap((release) =>
      release.archives.flatMap(({ url, facts, ownership }) => {
        if (facts?.extension.format !== 'vsix' || ownership) return [];
        const cause = objectionTo(facts.extension);
        return cause
          ? { release, url, id: facts.extension.id, version: facts.extension.version, cause }
          : [];
      }),
    );
    for (const same of groupBy(found, ({ id, cause }) => `${id} ${cause}`).values()) {
      const [{ release, url, id, cause }] = same;
      const list = (texts: string[]) => [...new Set(texts)].join(', ');
      report('warning', release, url, {
        code: 'not-installable',
        message: `Editors cannot install ${id} ${list(same.map((it) => it.version))}, because ${cause}.`,
        fix: `Replace it with an archive that "vsce package" accepts, or list ${list(same.map((it) => `${pluginId(plugin)}@${it.release.version}`))} under "block".`,
      });
    }
  }
}

function objectionTo(extension: Extension): string | undefined {
  const { id, version, engine, platform } = extension;
  if (!EDITOR_ID.test(id)) return 'a publisher and a name may have only letters, digits and "-"';
  if (!valid(toManifestVersion(version))) return 'a version must be three numbers, such as 2.0.0';
  if (engine === undefined) return 'its package.json has no "engines.vscode"';
  if (!isEngineRange(engine)) return `they cannot read ${quote(engine)} as "engines.vscode"`;
  return isForEditors(extension) ? undefined : `none runs on the platform ${quote(platform)}`;
}
