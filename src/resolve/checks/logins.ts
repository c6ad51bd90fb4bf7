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

/** Warns once for each plug-in whose archives need a login. Without a mirror, editors are sent there and have none. */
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
