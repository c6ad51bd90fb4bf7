import type { Plugin } from '../../model/catalog.ts';
import { pluginId } from '../../model/ids.ts';
import type { Finding } from '../../model/problem.ts';
import { quoteAddress } from '../../util/text.ts';
import type { Reporter } from '../reporter.ts';

export function needsLogin(id: string, url: string): Finding {
  return {
    code: 'needs-login',
    message: `${id}: Editors cannot download ${quoteAddress(url)}, because it needs a login.`,
    fix: 'Set "mirror: true" in pegboard.yaml, so that the registry serves a copy.',
  };
}

/** Without a mirror, editors are sent to the source, and they have no login. Once for each plug-in. */
export function reportLogins(plugins: readonly Plugin[], report: Reporter): void {
  for (const plugin of plugins) {
    const [first] = plugin.releases.flatMap((release) =>
      release.archives
        .filter(({ facts }) => facts?.needsLogin)
        .map(({ url }) => ({ release, url })),
    );
    if (first) report('warning', first.release, first.url, needsLogin(pluginId(plugin), first.url));
  }
}
