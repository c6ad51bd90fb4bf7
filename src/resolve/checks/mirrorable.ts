import type { Plugin } from '../../model/catalog.ts';
import { releaseId } from '../../model/ids.ts';
import { REGISTRY_RELATIVE } from '../../model/archives.ts';
import { quoteAddress } from '../../util/text.ts';
import { isWebUrl } from '../../model/urls.ts';
import type { Reporter } from '../reporter.ts';

const REFRESH = 'Run "pegboard refresh". If it is gone, correct the entry or block this version.';

/** Reports the remote files that are not locked. A mirror copies only files whose hash the lock has. */
export function checkMirrorable(plugins: readonly Plugin[], report: Reporter): void {
  for (const release of plugins.flatMap((plugin) => plugin.releases)) {
    const { archives, remoteDefinition } = release;
    const unread = archives.filter(({ file, facts }) => !file && !facts).map(({ url }) => url);
    for (const url of [...unread, ...(remoteDefinition ? [remoteDefinition] : [])]) {
      const isHosted = url.startsWith(REGISTRY_RELATIVE);
      report('error', release, url, {
        code: isHosted ? 'missing-file' : 'not-locked',
        message: `${releaseId(release)} cannot be mirrored, because ${quoteAddress(url)} is not ${isHosted ? 'in the registry folder' : 'locked'}.`,
        fix: isHosted ? 'Add the file under v3/, or block this version.' : REFRESH,
      });
    }
  }
}

export function reportUnlockedIcons(plugins: readonly Plugin[], report: Reporter): void {
  for (const release of plugins.flatMap((plugin) => plugin.releases)) {
    const { icon } = release;
    if (icon.url === undefined || !isWebUrl(icon.url) || icon.file || icon.locked) continue;
    report('warning', release, icon.url, {
      code: 'not-locked',
      message: `The icon ${quoteAddress(icon.url)} is not locked, so the mirror goes without it.`,
      fix: 'Run "pegboard refresh", or put an icon.png beside the entry.',
    });
  }
}
