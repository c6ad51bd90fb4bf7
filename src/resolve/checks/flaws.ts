import type { Plugin } from '../../model/catalog.ts';
import { groupBy } from '../../util/collections.ts';
import type { Reporter } from '../reporter.ts';

/** Warns of invalid contributions, but only in latest releases: older ones are not worth a warning on every run. */
export function reportFlaws(plugins: readonly Plugin[], report: Reporter): void {
  for (const { latest } of plugins) {
    const found = latest.archives.flatMap(({ url, facts }) =>
      (facts?.extension.flaws ?? []).map((flaw) => ({
        url,
        message: `${facts?.extension.id ?? ''} ${facts?.extension.version ?? ''}: ${flaw}`,
      })),
    );
    for (const [{ url, message }] of groupBy(found, (it) => it.message).values()) {
      report('warning', latest, url, {
        code: 'invalid-contribution',
        message,
        fix: 'It still installs. Tell its publisher.',
      });
    }
  }
}
